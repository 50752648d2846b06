"""Skia and Context Free, each drawing the reference tree in its best way."""

import json
import statistics
import subprocess
import time
from pathlib import Path

import numpy as np
import skia

REFERENCE = str(Path(__file__).with_name("reference.toml"))

CONTEXT_FREE = """
CF::MinimumSize = 0
CF::MaxNatural = 100
CF::Time = [time 0 1]
CF::Size = [s 1164 655 y -300]
startshape branch(0) [s 200 time 0 1]
shape branch(natural level) {
    SQUARE [y 0.5 s 0.1 1 hue (28 + 100 * level / DEPTH) sat 0.65 b 0.5]
    if (level < DEPTH) {
        branch(level + 1) [y 1 r (35 + sin(360 * frame())) s 0.7]
        branch(level + 1) [y 1 r (-35 + sin(360 * frame())) s 0.7]
    }
}
"""


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


class Skia:
    """One batched call a level. Only the drawing is timed: Skia is given the lines ready made."""

    def __init__(self, fractree: str, depth: int, folder: Path) -> None:
        path = folder / "tree.json"
        subprocess.run([fractree, "render", REFERENCE, f"--set=tree.depth={depth}", "-o", path], check=True)
        shapes = json.loads(path.read_text())["shapes"]
        points = np.array([shape["points"] for shape in shapes]) * [1.65, -1.65] + [960, 1036]
        levels = np.array([shape["level"] for shape in shapes])
        self.batches = []
        for level in range(depth + 1):
            first = shapes[int(np.argmax(levels == level))]
            color = 0xFF000000 | int(first["color"][1:], 16)
            paint = skia.Paint(AntiAlias=True, StrokeWidth=first["width"] * 1.65, Color=color)
            ends = [skia.Point(x, y) for x, y in points[levels == level].reshape(-1, 2)]
            self.batches.append((ends, paint))
        self.canvas = skia.Surface(1920, 1080)

    def milliseconds(self) -> float:
        return statistics.median(self.once() for _ in range(3))

    def once(self) -> float:
        canvas = self.canvas.getCanvas()
        start = time.perf_counter()
        canvas.clear(skia.ColorWHITE)
        self.draw(canvas)
        drawn = time.perf_counter()
        # Python hands over each point, which is no part of Skia's drawing. A canvas without pixels
        # costs only that.
        self.draw(skia.Canvas())
        return ((drawn - start) - (time.perf_counter() - drawn)) * 1e3

    def draw(self, canvas: skia.Canvas) -> None:
        for ends, paint in self.batches:
            canvas.drawPoints(skia.Canvas.kLines_PointMode, ends, paint)


def context_free(depth: int, folder: Path, options: list[str]) -> float:
    """The seconds of the whole process, as it cannot draw without writing PNG."""
    design = folder / "tree.cfdg"
    design.write_text(CONTEXT_FREE.replace("DEPTH", str(depth)))
    return seconds(["cfdg", "-q", *options, str(design), str(folder / "cf.png")])
