"""Measures how far the live picture is from the best export of the same moment.

The error is that of linear luminance over blocks of 8 by 8 pixels: the sum of the differences over the sum of
the export. For a lone tree it is taken in the blocks that the crown fills, and for a wood in all of them.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]
WIDTH, HEIGHT = 1280, 720
BLOCK = 8
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
# A crown fills a block if it covers this much of it.
FILLED = 0.5
# The error is that of this frame after a cut.
SETTLED_FRAME = 12
FPS = 30
GROWN = "growth.seconds=0"


def blocks(values: Array) -> Array:
    rows, columns = (side // BLOCK for side in values.shape)
    whole = values[: rows * BLOCK, : columns * BLOCK]
    return np.array(whole.reshape(rows, BLOCK, columns, BLOCK).mean(axis=(1, 3)))


def luminance(pixels: Array) -> Array:
    encoded = pixels[..., :3] / 255
    linear = np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)
    return blocks(linear @ LUMINANCE)


def export(fractree: str, *arguments: str) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.png")
        subprocess.run([fractree, "render", *arguments, "-o", path], check=True, capture_output=True)
        with Image.open(path) as picture:
            return np.array(picture.convert("RGBA"))


def counted_blocks(fractree: str, scene: list[str]) -> Array:
    """Which blocks the error is taken in. `scene` is a preset's name and its options."""
    if scene[0].endswith("wood"):
        return np.full((HEIGHT // BLOCK, WIDTH // BLOCK), True)
    cover = blocks(
        export(fractree, *scene, "--set=style.background=none", "--set=style.ground=none")[..., 3] / 255
    )
    # A bare crown fills no block, so its densest ones count.
    return np.array(cover > FILLED * min(1.0, float(np.percentile(cover[cover > 0], 80))))


def error(exact: Array, pixels: Array, is_counted: Array) -> float:
    gaps = np.abs(luminance(pixels) - luminance(exact))
    return float(gaps[is_counted].sum() / luminance(exact)[is_counted].sum())


def settled_frame(fractree: str, scene: list[str], fps: int = FPS) -> Array:
    times = [f"--fps={fps}", f"--duration={(SETTLED_FRAME + 1) / fps}"]
    film = subprocess.run(
        [fractree, "record", *scene, "--live", *times, "-o-"], check=True, capture_output=True
    )
    return np.array(np.frombuffer(film.stdout, np.uint8).reshape(-1, HEIGHT, WIDTH, 4)[SETTLED_FRAME])


def errors(fractree: str, preset: str, changes: list[str], cases: list[list[str]]) -> list[float]:
    """The error of `record --live` with each list of options in `cases`."""
    scene = [preset, f"--size={WIDTH}x{HEIGHT}", *(f"--set={change}" for change in [GROWN, *changes])]
    moment = [*scene, f"--time={SETTLED_FRAME / FPS}"]
    exact, is_counted = export(fractree, *moment, "--detail=high"), counted_blocks(fractree, moment)
    return [error(exact, settled_frame(fractree, scene + options), is_counted) for options in cases]
