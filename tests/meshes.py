"""Usage: meshes.py MODEL [PICTURE]

Prints what trimesh finds in a .glb or an .stl. PICTURE is a square PNG of the same tree from the front, with no
perspective and a clear background, whose middle and height in metres follow its name.
"""

import json
import sys

import numpy as np
import trimesh
from PIL import Image, ImageDraw
from scipy import ndimage
from scipy.spatial import cKDTree


def facts(mesh):
    welded = trimesh.Trimesh(mesh.vertices, mesh.faces)
    counts = np.unique(welded.edges_sorted, axis=0, return_counts=True)[1]
    return {
        "triangles": len(mesh.faces),
        "open_edges": int((counts % 2).sum()),
        "is_volume": bool(welded.is_watertight and welded.is_winding_consistent and welded.volume > 0),
        "bodies": int(welded.body_count),
        "bounds": mesh.bounds.tolist(),
    }


def thinnest(mesh):
    """From points on the surface, the way straight inward to where that faces the other way."""
    points, normals = mesh.triangles_center, mesh.face_normals
    tree, widths = cKDTree(points), []
    for index in range(0, len(points), len(points) // 3000):
        near = np.array(tree.query_ball_point(points[index], 3))
        near = near[normals[near] @ normals[index] < -0.9]
        depths = (points[index] - points[near]) @ normals[index]
        aside = np.linalg.norm(points[near] - points[index] + np.outer(depths, normals[index]), axis=1)
        widths.extend(depths[(depths > 0) & (aside < 0.15)])
    # Where two limbs just touch there is a neck of any width, which is no limb. Most of the surface is twigs.
    return float(np.percentile(widths, 5))


def silhouette(meshes, side, middle, height):
    def pixels(points):
        return ((points[..., :2] - [0, middle]) * [1, -1] / height + 0.5) * side

    canvas = Image.new("1", (side, side))
    for corners in pixels(meshes["wood"].triangles):
        if np.ptp(corners, axis=0).min() > 1:
            ImageDraw.Draw(canvas).polygon([tuple(corner - 0.5) for corner in corners], fill=1)
    covered, leaves = np.array(canvas), meshes["leaves"]
    alpha = np.array(leaves.visual.material.baseColorTexture)[..., 3] > 102
    cards = pixels(leaves.vertices).reshape(-1, 4, 2)
    across, down = cards[:, 2] - cards[:, 3], cards[:, 0] - cards[:, 3]
    count = int(2 * max(np.abs(across).max(), np.abs(down).max())) + 2
    for u, v in (np.indices((count, count)).reshape(2, -1).T + 0.5) / count:
        if alpha[int(v * len(alpha)), int(u * len(alpha))]:
            x, y = np.clip(cards[:, 3] + u * across + v * down, 0, side - 1).astype(int).T
            covered[y, x] = True
    return covered.astype(float)


def outline(cover):
    return ndimage.binary_fill_holes(ndimage.gaussian_filter(cover, len(cover) / 50) > 0.25)


model = trimesh.load(sys.argv[1])
if isinstance(model, trimesh.Trimesh):
    report = {**facts(model), "thinnest": thinnest(model)}
else:
    # A material is named after its scene and then its part.
    meshes = {mesh.visual.material.name.partition("_")[2]: mesh for mesh in model.geometry.values()}
    report = {name: facts(mesh) for name, mesh in meshes.items()}
    if len(sys.argv) > 2:
        truth = np.array(Image.open(sys.argv[2]))[..., 3] / 255
        found = silhouette(meshes, 2 * len(truth), float(sys.argv[3]), float(sys.argv[4]))
        found = found.reshape(len(truth), 2, -1, 2).mean(axis=(1, 3))
        ours, theirs = outline(found), outline(truth)
        report |= {
            "cover": found.sum() / truth.sum(),
            "outline": (ours & theirs).sum() / (ours | theirs).sum(),
        }
print(json.dumps(report))
