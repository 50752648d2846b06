"""Holds fractree's light to a path tracer's: `python light.py FRACTREE [--small]`.

Mitsuba 3 traces the leaves and the wood of an exported model, under the same sun, sky and light from the
ground. The error is that of luminance, summed over blocks of about 30 cm, over the tracer's own sum.
"""

import io
import json
import os
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np
from numpy.typing import NDArray
from PIL import Image

mi.set_variant("scalar_rgb")

Array = NDArray[Any]
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
BLOCK_METRES = 0.3
METRES_PER_UNIT = 0.01
# The sun's azimuth and elevation in degrees. The camera stands at azimuth 0.
LIGHTS = {"front": (-20, 35), "side": (-90, 40), "back": (160, 25)}
MOST_ERROR = {"low": 0.15, "medium": 0.12, "high": 0.10}
# For the tests: a few thousand large leaves, at the best detail.
SMALL = ["tree.min_length=100"]
PLAIN = ["style.background=none", "wind.strength=0", "leaves.gloss=0", "growth.seconds=0"]


class Model:
    """The primitives of a .glb, by the last word of their materials' names, such as "leaves"."""

    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.document = json.loads(data[20 : 20 + length])
        self.binary = data[28 + length :]
        names = [material["name"].rpartition("_")[2] for material in self.document["materials"]]
        self.parts = {names[p["material"]]: p for p in self.document["meshes"][0]["primitives"]}

    def view(self, index: int) -> bytes:
        view = self.document["bufferViews"][index]
        return self.binary[view.get("byteOffset", 0) :][: view["byteLength"]]

    def array(self, index: int) -> Array:
        accessor = self.document["accessors"][index]
        kind = {5121: "u1", 5123: "u2", 5125: "u4", 5126: "f4"}[accessor["componentType"]]
        return np.frombuffer(self.view(accessor["bufferView"]), kind).reshape(accessor["count"], -1)

    def mesh(self, name: str, stage: Any) -> Any:
        part = self.parts[name]
        surface = self.document["materials"][part["material"]]["pbrMetallicRoughness"]
        image = self.document["images"][surface["baseColorTexture"]["index"]]
        texels = np.array(Image.open(io.BytesIO(self.view(image["bufferView"]))).convert("RGBA")) / 255
        grey = np.average(texels[..., 1] ** 2.2, weights=texels[..., 3])
        places, colors, uvs = (
            self.array(part["attributes"][key]) for key in ("POSITION", "COLOR_0", "TEXCOORD_0")
        )
        albedo = colors[:, :3] / 255 * surface["baseColorFactor"][:3] * grey * stage["reflectance"]
        paleness = np.minimum(albedo[:, 2:] / albedo[:, 1:2], 1)
        green, pale = stage["transmission"]
        passed = np.minimum(albedo * ((1 - paleness) * green + paleness * pale), 1 - albedo)

        bsdf: Any = {"type": "twosided", "": {"type": "diffuse", "reflectance": attribute("vertex_albedo")}}
        if name == "leaves":
            # Half of the paths go each way, so each has twice its colour.
            albedo, passed = 2 * albedo, 2 * passed
            thin = {"type": "principledthin", "base_color": attribute("vertex_passed"), "diff_trans": 2.0}
            mask = {"type": "bitmap", "bitmap": mi.Bitmap(texels[..., 3].astype("f4")), "raw": True}
            bsdf = {
                "type": "mask",
                "opacity": mask,
                "": {"type": "blendbsdf", "weight": 0.5, "a": bsdf, "b": thin},
            }
        properties = mi.Properties()
        properties["bsdf"] = mi.load_dict(bsdf)
        corners = self.array(part["indices"])
        mesh = mi.Mesh(name, len(places), len(corners) // 3, props=properties, has_vertex_texcoords=True)
        buffers = mi.traverse(mesh)
        buffers["vertex_positions"], buffers["vertex_texcoords"] = places.ravel(), uvs.ravel()
        buffers["faces"] = corners.ravel()
        buffers.update()
        mesh.add_attribute("vertex_albedo", 3, albedo.ravel().tolist())
        mesh.add_attribute("vertex_passed", 3, passed.ravel().tolist())
        return mesh


def attribute(name: str) -> dict[str, str]:
    return {"type": "mesh_attribute", "name": name}


def reduced(values: Array, block: int) -> Array:
    return np.array(values.reshape(-1, block, len(values) // block, block).mean(axis=(1, 3)))


def traced(meshes: dict[str, Any], stage: Any, side: int, samples: int) -> Array:
    halves = np.repeat([stage["sky"], stage["ground"]], 64, axis=0)[:, None].repeat(8, axis=1)
    eye, center = (np.array(stage[key]) * METRES_PER_UNIT for key in ("eye", "center"))
    scene = {
        "type": "scene",
        "integrator": {"type": "volpath", "max_depth": 12, "hide_emitters": True},
        "sensor": {
            "type": "perspective",
            "fov": stage["lens"],
            "to_world": mi.ScalarTransform4f().look_at(eye.tolist(), center.tolist(), [0, 1, 0]),
            "sampler": {"type": "multijitter"},
            "film": {"type": "hdrfilm", "width": side, "height": side, "rfilter": {"type": "box"}},
        },
        "sun": {
            "type": "directional",
            "direction": [-part for part in stage["toward_sun"]],
            "irradiance": {"type": "rgb", "value": [np.pi * part for part in stage["sun"]]},
        },
        "sky": {"type": "envmap", "bitmap": mi.Bitmap(halves.astype("f4"))},
    }
    return np.array(mi.render(mi.load_dict(scene | meshes), spp=samples))


def errors(fractree: str, preset: str, lights: list[str], is_small: bool) -> dict[str, list[Array]]:
    """By level of detail, and then by light: the error in blocks, and in blocks four times as wide."""
    found: dict[str, list[Array]] = {level: [] for level in (["high"] if is_small else MOST_ERROR)}
    changes, height, samples = (PLAIN + SMALL, 270, 400) if is_small else (PLAIN, 1080, 1024)
    with tempfile.TemporaryDirectory() as folder:

        def run(command: str, *arguments: str) -> bytes:
            line = [
                os.path.abspath(fractree),
                command,
                preset,
                *(f"--set={key}" for key in changes),
                *arguments,
            ]
            return subprocess.run(line, check=True, stdout=subprocess.PIPE, cwd=folder).stdout

        run("render", "--triangles=5000000", "-o", "tree.glb")
        model, meshes = Model(Path(folder, "tree.glb")), None
        for azimuth, elevation in (LIGHTS[light] for light in lights):
            sun = [f"--set=light.azimuth={azimuth}", f"--set=light.elevation={elevation}"]
            stage = json.loads(run("info", "--json", "--size=100x100", *sun))["stage"]
            blocks = 4 * round(stage["height"] * METRES_PER_UNIT / BLOCK_METRES / 4)
            block = round(height / blocks)
            meshes = meshes or {name: model.mesh(name, stage) for name in model.parts}
            truth = traced(meshes, stage, blocks, samples) @ LUMINANCE
            for level, own in found.items():
                run(
                    "render",
                    f"--size={blocks * block}x{blocks * block}",
                    f"--detail={level}",
                    *sun,
                    "-o",
                    "a.exr",
                )
                pixels = np.array(mi.Bitmap(f"{folder}/a.exr"), "f4")[..., :3] @ LUMINANCE
                gap = reduced(pixels, block) - truth
                own.append(np.array([np.abs(gap).mean(), np.abs(reduced(gap, 4)).mean()]) / truth.mean())
    return found


def table(fractree: str, is_small: bool) -> bool:
    """Prints it, and says whether every error is within its level's bound."""
    presets = ["english-oak"] if is_small else ["english-oak", "silver-birch", "sugar-maple"]
    lights = ["side"] if is_small else list(LIGHTS)
    print(f"| Tree | Detail | {' | '.join(lights)} |\n|---|---|{'---|' * len(lights)}")
    is_within = True
    for preset in presets:
        for level, own in errors(fractree, preset, lights, is_small).items():
            cells = " | ".join(f"{fine:.0%} ({coarse:.0%})" for fine, coarse in own)
            print(f"| `{preset}` | `{level}` | {cells} |", flush=True)
            is_within &= all(fine < MOST_ERROR[level] for fine, _ in own)
    return is_within


if __name__ == "__main__" and not table(sys.argv[1], "--small" in sys.argv):
    sys.exit("The light is further from the tracer's than it may be.")
