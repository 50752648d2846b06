"""Estimates a live frame's time on a graphics card, without one: `python instructions.py FRACTREE`.

GFXReconstruct captures the Vulkan calls of a short live film. Mesa's RADV then compiles its pipelines for an AMD
Renoir chip that need not exist, and reports each shader's instructions. Those are multiplied by the invocations of
the last frame's draws and dispatches.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import vulkan as vk

Json = dict[str, Any]
DRIVERS = Path("/usr/share/vulkan/icd.d")
FRAMES = 8
# Half of each card's peak, in instructions a millisecond.
CARDS = {"Iris Xe": 0.5e9, "RTX 3060": 3.2e9}
# A workgroup of the compute rasteriser is counted as full, and as not culled.
ITEMS_PER_WORKGROUP = 256
# Each item's loop over its samples is counted as this many instructions more.
SCAN_INSTRUCTIONS = 400
# A pass of meshes is counted as shading each sample so many times with its longest fragment shader.
OVERDRAW = 1.5
# The ray marchers run their loops about so many times. Other loops are counted once.
MARCH_STEPS = 32
MARCHERS = ("cloud", "shaft")
# For each call that makes an object: the structure that describes it, and the field that names it in the capture.
CREATED = {
    "vkCreateDescriptorSetLayout": ("VkDescriptorSetLayoutCreateInfo", "pSetLayout"),
    "vkCreatePipelineLayout": ("VkPipelineLayoutCreateInfo", "pPipelineLayout"),
    "vkCreateRenderPass": ("VkRenderPassCreateInfo", "pRenderPass"),
}
PIPELINES = {
    "vkCreateGraphicsPipelines": "VkGraphicsPipelineCreateInfo",
    "vkCreateComputePipelines": "VkComputePipelineCreateInfo",
}


def capture(fractree: str, scene: list[str], folder: Path) -> list[Json]:
    """The Vulkan calls of a live film. Its shaders are left in `folder`."""
    file = folder / "film.gfxr"
    layer = {
        "VK_ICD_FILENAMES": str(next(DRIVERS.glob("lvp_*"))),
        "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
        "GFXRECON_CAPTURE_FILE": str(file),
        "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false",
    }
    film = ["--live", "--set=growth.seconds=0", "--fps=60", f"--duration={FRAMES / 60}", "-o-"]
    subprocess.run(
        [fractree, "record", *scene, *film], env=os.environ | layer, check=True, capture_output=True
    )
    for tool in (["gfxrecon-convert"], ["gfxrecon-extract", "--dir", str(folder)]):
        subprocess.run([*tool, str(file)], check=True, capture_output=True)
    lines = map(json.loads, file.with_suffix(".jsonl").read_text().splitlines())
    return [line["vkFunc"] for line in lines if "vkFunc" in line]


class Compiler:
    """Makes a capture's pipelines again, on RADV's null device."""

    def __init__(self) -> None:
        os.environ["RADV_FORCE_FAMILY"] = "renoir"
        os.environ["VK_ICD_FILENAMES"] = str(next(DRIVERS.glob("radeon_*")))
        application = vk.VkApplicationInfo(apiVersion=vk.VK_MAKE_VERSION(1, 3, 0))
        instance = vk.vkCreateInstance(vk.VkInstanceCreateInfo(pApplicationInfo=application), None)
        info = vk.VkDeviceCreateInfo(
            pQueueCreateInfos=[vk.VkDeviceQueueCreateInfo(queueCount=1, pQueuePriorities=[1.0])],
            ppEnabledExtensionNames=["VK_KHR_pipeline_executable_properties"],
        )
        self.device = vk.vkCreateDevice(vk.vkEnumeratePhysicalDevices(instance)[0], info, None)
        self.objects: dict[int, Any] = {}
        # C memory lives only as long as Python refers to it.
        self.allocations: list[Any] = []

    def to_c(self, kind: Any, value: Any) -> Any:
        """Turns a captured value into one that initialises the C type `kind`."""
        if value is None or value == "VK_NULL_HANDLE":
            return vk.ffi.NULL
        if kind.kind == "struct":
            fields = ((name, field.type) for name, field in kind.fields if name != "pNext")
            return {name: self.to_c(own, value[name]) for name, own in fields}
        if kind.kind == "array":
            return [self.to_c(kind.item, item) for item in value]
        if kind.kind != "pointer":
            return getattr(vk, value) if isinstance(value, str) else value
        if isinstance(value, int):
            return self.objects[value]
        if isinstance(value, str):
            items: Any = value.encode()
        else:
            items = [self.to_c(kind.item, item) for item in (value if isinstance(value, list) else [value])]
        self.allocations.append(vk.ffi.new(f"{kind.item.cname}[]", items))
        return self.allocations[-1]

    def instructions(self, pipeline: Any, executable: int) -> int:
        address = vk.lib.vkGetDeviceProcAddr(self.device, b"vkGetPipelineExecutableStatisticsKHR")
        query = vk.ffi.cast("PFN_vkGetPipelineExecutableStatisticsKHR", address)
        info = vk.VkPipelineExecutableInfoKHR(pipeline=pipeline, executableIndex=executable)
        count, found = vk.ffi.new("uint32_t*", 64), vk.ffi.new("VkPipelineExecutableStatisticKHR[64]")
        query(self.device, vk.ffi.addressof(info), count, found)
        return next(int(entry.value.u64) for entry in found if vk.ffi.string(entry.name) == b"Instructions")

    def pipelines(self, calls: list[Json], folder: Path) -> Iterator[tuple[int, list[tuple[str, int]]]]:
        """Each pipeline's name in the capture, with the entry point and the instructions of each of its stages."""
        for call in calls:
            name, arguments = call["name"], call["args"]
            if name == "vkCreateShaderModule":
                code = (folder / f"sh{arguments['pShaderModule']}").read_bytes()
                info = vk.VkShaderModuleCreateInfo(codeSize=len(code), pCode=code)
                self.objects[arguments["pShaderModule"]] = vk.vkCreateShaderModule(self.device, info, None)
            elif name in CREATED:
                structure, result = CREATED[name]
                info = self.to_c(vk.ffi.typeof(f"{structure}*"), arguments["pCreateInfo"])
                self.objects[arguments[result]] = getattr(vk, name)(self.device, info[0], None)
            elif name in PIPELINES:
                captured = arguments["pCreateInfos"][0] | {
                    "flags": vk.VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR
                }
                info = self.to_c(vk.ffi.typeof(f"{PIPELINES[name]}*"), captured)
                (pipeline,) = getattr(vk, name)(self.device, None, 1, info, None)
                stages = enumerate(captured.get("pStages") or [captured["stage"]])
                counts = [(stage["pName"], self.instructions(pipeline, index)) for index, stage in stages]
                yield arguments["pPipelines"][0], counts


def last_frame(calls: list[Json]) -> list[Json]:
    """Each frame of a film ends by copying its picture out."""
    ends = [index for index, call in enumerate(calls) if call["name"] == "vkCmdCopyImageToBuffer"]
    return calls[ends[-2] : ends[-1]]


def executed(frame: list[Json], pipelines: dict[int, list[tuple[str, int]]]) -> Counter[str]:
    """The instructions that a frame executes, by entry point."""
    totals: Counter[str] = Counter()
    stages, area, longest = [("", 0)], 0, ("", 0)
    for call in frame:
        name, arguments = call["name"], call["args"]
        if name == "vkCmdBindPipeline":
            stages = pipelines[arguments["pipeline"]]
        elif name == "vkCmdSetScissor":
            area = (
                arguments["pScissors"][0]["extent"]["width"] * arguments["pScissors"][0]["extent"]["height"]
            )
        elif name == "vkCmdDispatch":
            groups = arguments["groupCountX"] * arguments["groupCountY"]
            totals[stages[0][0]] += groups * ITEMS_PER_WORKGROUP * (stages[0][1] + SCAN_INSTRUCTIONS)
        elif name in ("vkCmdDraw", "vkCmdDrawIndexed"):
            # An indexed quad has four vertices for its six indexes.
            vertices = arguments.get("vertexCount") or arguments["indexCount"] * 4 // 6
            totals[stages[0][0]] += vertices * arguments["instanceCount"] * stages[0][1]
            entry, count = stages[1] if len(stages) > 1 else ("", 0)
            if (vertices, arguments["instanceCount"]) == (3, 1):
                totals[entry] += area * count * (MARCH_STEPS if entry.startswith(MARCHERS) else 1)
            elif count > longest[1]:
                longest = (entry, count)
        elif name == "vkCmdEndRenderPass":
            totals[longest[0]] += int(OVERDRAW * area * longest[1])
            longest = ("", 0)
    return totals


def table(fractree: str) -> None:
    print(f"\n| Scene | Detail | Instructions | {' | '.join(CARDS)} | Most of them in |")
    print("|---" * (4 + len(CARDS)) + "|")
    compiler = Compiler()
    for name in ("field-oak", "beech-wood"):
        for level, size in (("low", "1920x1080"), ("medium", "1920x1080"), ("high", "2560x1440")):
            with tempfile.TemporaryDirectory() as folder:
                scene = [name, "--set=seed=101", f"--detail={level}", f"--size={size}"]
                calls = capture(fractree, scene, Path(folder))
                totals = executed(last_frame(calls), dict(compiler.pipelines(calls, Path(folder))))
            total = totals.total()
            times = " | ".join(f"{total / speed:.1f} ms" for speed in CARDS.values())
            most = ", ".join(f"{entry} {count / total:.0%}" for entry, count in totals.most_common(4))
            print(f"| `{name}` | `{level}`, {size} | {total / 1e9:.1f} G | {times} | {most} |", flush=True)


if __name__ == "__main__":
    table(sys.argv[1])
