"""Times the real window from outside, by watching the pixels of an X server of its own."""

import mmap
import os
import subprocess
import tempfile
import time
from pathlib import Path

WIDTH, HEIGHT = 1280, 720
# The viewer has found its detail by then, and its frames are counted for so long.
SETTLING_SECONDS = 25.0
COUNTING_SECONDS = 8.0
POLL_SECONDS = 0.004


def pace(fractree: str, *arguments: str) -> tuple[float, float]:
    """Milliseconds from launch to the first picture, and the frames a second of the grown scene."""
    with tempfile.TemporaryDirectory() as folder:
        screen = ["-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
        with subprocess.Popen(["Xvfb", "-displayfd", "1", *screen], stdout=subprocess.PIPE) as server:
            try:
                number = server.stdout.readline().decode().strip() if server.stdout else ""
                own = {"DISPLAY": f":{number}", "WAYLAND_DISPLAY": "", "XDG_STATE_HOME": folder}
                command = [fractree, *arguments, f"--size={WIDTH}x{HEIGHT}"]
                return watch(Path(folder, "Xvfb_screen0"), command, {**os.environ, **own})
            finally:
                server.terminate()


def watch(screen: Path, command: list[str], environment: dict[str, str]) -> tuple[float, float]:
    with screen.open("rb") as file:
        pixels = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    # One row, which the wind changes in every frame. The file ends with the picture.
    start = len(pixels) - 4 * WIDTH * HEIGHT * 3 // 5
    row = slice(start, start + 4 * WIDTH)
    shown, launch = pixels[row], time.monotonic()
    changes: list[float] = []
    with subprocess.Popen(command, env=environment) as viewer:
        while (now := time.monotonic() - launch) < SETTLING_SECONDS + COUNTING_SECONDS:
            if pixels[row] != shown:
                shown = pixels[row]
                changes.append(now)
            time.sleep(POLL_SECONDS)
        viewer.terminate()
    if not changes:
        raise RuntimeError(f"{' '.join(command)} showed nothing")
    return 1e3 * changes[0], sum(change > SETTLING_SECONDS for change in changes) / COUNTING_SECONDS
