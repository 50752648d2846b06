"""Measures the real window from outside, by watching the pixels of an X server of its own."""

import mmap
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import live
from live import HEIGHT, WIDTH, Array

# The viewer has found its detail by then, and its frames are counted for so long.
SETTLING_SECONDS = 25.0
COUNTING_SECONDS = 8.0
POLL_SECONDS = 0.004
# A paused window has converged once it has not changed for this long.
CONVERGED_SECONDS = 8.0


@contextmanager
def viewer(fractree: str, *arguments: str) -> Iterator[tuple[Array, dict[str, str]]]:
    """Launches the viewer. Gives the screen as BGRA that follows it, and the environment of its display."""
    with tempfile.TemporaryDirectory() as folder:
        screen = ["-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
        with subprocess.Popen(["Xvfb", "-displayfd", "1", *screen], stdout=subprocess.PIPE) as server:
            try:
                number = server.stdout.readline().decode().strip() if server.stdout else ""
                own = os.environ | {"DISPLAY": f":{number}", "WAYLAND_DISPLAY": "", "XDG_STATE_HOME": folder}
                with Path(folder, "Xvfb_screen0").open("rb") as file:
                    shared = np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), np.uint8)
                # The file ends with the picture.
                pixels = shared[-4 * WIDTH * HEIGHT :].reshape(HEIGHT, WIDTH, 4)
                with subprocess.Popen([fractree, *arguments, f"--size={WIDTH}x{HEIGHT}"], env=own) as window:
                    try:
                        yield pixels, own
                    finally:
                        window.terminate()
            finally:
                server.terminate()


def changes(pixels: Array, seconds: float) -> Iterator[float]:
    """The time of each new frame in so many seconds. It watches one row, which the wind always changes."""
    row = pixels[HEIGHT * 2 // 5]
    shown, start = row.tobytes(), time.monotonic()
    while (now := time.monotonic() - start) < seconds:
        if row.tobytes() != shown:
            shown = row.tobytes()
            yield now
        time.sleep(POLL_SECONDS)


def pace(fractree: str, *arguments: str) -> tuple[float, float]:
    """Milliseconds from launch to the first picture, and the frames a second of the grown scene."""
    with viewer(fractree, *arguments) as (pixels, _):
        times = list(changes(pixels, SETTLING_SECONDS + COUNTING_SECONDS))
    if not times:
        raise RuntimeError(f"{' '.join(arguments)} showed nothing")
    return 1e3 * times[0], sum(change > SETTLING_SECONDS for change in times) / COUNTING_SECONDS


def moving_and_paused(fractree: str, *arguments: str) -> tuple[Array, Array]:
    """The window's last frame in motion, and the picture at `high` to which it converges when paused there."""
    with viewer(fractree, *arguments) as (pixels, environment):
        time.sleep(SETTLING_SECONDS / 2)
        # Shift+P hides the controls, which leaves the whole window to the picture.
        hide = ["xdotool", "search", "--name", "fractree", "windowfocus", "key", "shift+p"]
        subprocess.run(hide, env=environment, check=True)
        time.sleep(SETTLING_SECONDS / 2)
        frames = []
        with subprocess.Popen(["xdotool", "sleep", "1", "key", "space"], env=environment):
            for now in changes(pixels, COUNTING_SECONDS):
                # The server takes a moment to copy the rest of the frame.
                time.sleep(2 * POLL_SECONDS)
                frames.append((now, pixels[..., 2::-1].copy()))
        while any(True for _ in changes(pixels, CONVERGED_SECONDS)):
            pass
        # A frame at `high` takes far longer than those in motion.
        gaps = np.diff([now for now, _ in frames])
        last_moving = int(np.argmax(gaps > 3 * np.median(gaps[:5])))
        return frames[last_moving][1], pixels[..., 2::-1].copy()


def error(fractree: str, preset: str, changes: list[str]) -> float:
    """The error of the moving window, as live.py measures it."""
    scene = [preset, *(f"--set={change}" for change in [live.GROWN, *changes])]
    moving, paused = moving_and_paused(fractree, *scene)
    return live.error(paused, moving, live.counted_blocks(fractree, [*scene, f"--size={WIDTH}x{HEIGHT}"]))
