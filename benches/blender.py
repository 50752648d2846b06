"""Usage: blender.py FOLDER MODEL...

Imports each .glb or .stl into Blender, and renders it with Cycles into FOLDER: whole, at its foot, and if it has an
animation, at two moments of that. It needs `pip install bpy`.
"""

import math
import sys
from pathlib import Path
from typing import Any

import bpy

SIDE = 640
SAMPLES = 12


def load(path: Path) -> list[Any]:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if path.suffix == ".stl":
        bpy.ops.wm.stl_import(filepath=str(path), global_scale=0.1)
    else:
        bpy.ops.import_scene.gltf(filepath=str(path), disable_bone_shape=True)
    bpy.context.view_layer.update()
    return [thing for thing in bpy.context.scene.objects if thing.type == "MESH"]


def light(height: float) -> None:
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("sky")
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.5, 0.65, 0.9, 1)
    bpy.ops.object.light_add(type="SUN", rotation=(0.9, 0, -1.1))
    bpy.context.object.data.energy = 4
    bpy.ops.mesh.primitive_plane_add(size=40 * height)
    grass = bpy.data.materials.new("grass")
    grass.node_tree.nodes["Principled BSDF"].inputs[0].default_value = (0.1, 0.14, 0.05, 1)
    bpy.context.object.data.materials.append(grass)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", SAMPLES, False
    scene.cycles.transparent_max_bounces = 48
    scene.render.resolution_x = scene.render.resolution_y = SIDE


def shoot(path: Path, middle: float, span: float) -> None:
    bpy.ops.object.camera_add(
        location=(0, -1.45 * span, middle + 0.1 * span), rotation=(math.radians(86), 0, 0)
    )
    bpy.context.scene.camera, bpy.context.scene.render.filepath = bpy.context.object, str(path)
    bpy.ops.render.render(write_still=True)


def main() -> None:
    folder = Path(sys.argv[1]).resolve()
    for path in map(Path, sys.argv[2:]):
        size = load(path)[0].dimensions.copy()
        light(size.z)
        rigs = list(bpy.data.armatures)
        for rig in rigs:
            rig.pose_position = "REST"
        shoot(folder / f"{path.name}-rest.png", size.z / 2, 1.15 * max(size))
        shoot(folder / f"{path.name}-foot.png", size.z / 10, size.z / 4)
        for frame in (30, 100) if rigs else ():
            rigs[0].pose_position = "POSE"
            bpy.context.scene.frame_set(frame)
            shoot(folder / f"{path.name}-wind{frame}.png", size.z / 2, 1.15 * max(size))


if __name__ == "__main__":
    main()
