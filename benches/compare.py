"""Prints the tables of docs/performance.md. Run it through scripts/bench.

A shared machine's speed drifts, so each ratio is the median of rounds in which its two sides run
one right after the other.
"""

import itertools
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import light
import live
import window
from browser import ez_tree, page_rate
from peers import REFERENCE, Skia, context_free, seconds

FRACTREE, RUST_PEERS, EZ_TREE = sys.argv[1:4]
ROUNDS = 5
# No preset was tuned on these.
SEEDS = (101, 102, 103)
TENTH_OF_THE_WOOD = "life.twig=60"
HD = [REFERENCE, "--size=1920x1080"]
Timer = Callable[[], float]


def output(*command: str) -> bytes:
    return subprocess.run(command, check=True, capture_output=True).stdout


def bench(*arguments: str) -> Any:
    usual = [] if any(argument.startswith("--frames") for argument in arguments) else ["--frames=20"]
    return json.loads(output(FRACTREE, "bench", "--json", *usual, *arguments))


def frame(*arguments: str) -> Timer:
    return lambda: float(bench(*arguments)["median_ms"])


def measure(field: str, *arguments: str) -> float:
    return float(bench(*arguments)[field])


def tree(*changes: str) -> Timer:
    return frame(*HD, *(f"--set={change}" for change in changes))


def pair(one: Timer, other: Timer, rounds: int = ROUNDS) -> tuple[float, float, float]:
    """The median of each, and of the first over the second."""
    times = np.array([(one(), other()) for _ in range(rounds)])
    first, second = np.median(times, axis=0)
    return first, second, float(np.median(times[:, 0] / times[:, 1]))


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def piped_frame() -> float:
    """Through a real pipe, with the start of the process included."""
    command = f"'{FRACTREE}' record '{REFERENCE}' --size 1920x1080 --duration 4 -o - | cat"
    return seconds(["sh", "-c", command]) * 1e3 / 120


def against_peers(folder: Path) -> None:
    def versus(name: str, peer: Timer, own: Timer, rounds: int = ROUNDS) -> None:
        theirs, ours, ratio = pair(peer, own, rounds)
        row(name, f"{theirs:.0f} ms", f"{ours:.1f} ms", f"{ratio:.1f}×")

    table("Beside other programs", "Measure", "Peer", "fractree", "Faster by")
    skia = Skia(FRACTREE, 19, folder).milliseconds
    versus("Reference tree, Skia", skia, tree())
    versus("The same through `record -o -`", skia, piped_frame)
    versus("Depth 15, Skia", Skia(FRACTREE, 15, folder).milliseconds, tree("tree.depth=15"))
    versus("Reference tree, tiny-skia", lambda: float(output(RUST_PEERS, "tiny-skia", "19")), tree(), 3)
    versus(
        "One PNG, whole process, Context Free",
        lambda: context_free(19, folder, ["-s", "1920x1080"]) * 1e3,
        lambda: seconds([FRACTREE, "render", *HD, "-o", str(folder / "a.png")]) * 1e3,
        3,
    )
    film = [FRACTREE, "record", REFERENCE, "--set=tree.depth=17", "--duration=2", "-o", f"{folder}/%d.png"]
    versus(
        "60 PNGs at 720p, depth 17, Context Free, a frame",
        lambda: context_free(17, folder, ["-s", "1280x720", "-a", "60"]) * 1e3 / 60,
        lambda: seconds(film) * 1e3 / 60,
        1,
    )
    fern = ["fern", "--set=wind.strength=0", "--set=ifs.points=20000000", "--frames=5"]
    versus(
        "20 million points of the fern, a plain Rust loop",
        lambda: float(output(RUST_PEERS, "fern", "20000000")),
        lambda: float(json.loads(output(FRACTREE, "bench", "--json", *fern))["median_ms"]),
    )


def living(name: str, *arguments: str, field: str = "median_ms", frames: int = 8) -> Timer:
    """At `low` and 1920x1080 unless it is told otherwise, and with the next of some seeds each time."""
    usual = [own for own in ("--detail=low", "--size=1920x1080") if own[:6] not in " ".join(arguments)]
    seeds = itertools.cycle(SEEDS)
    return lambda: measure(field, name, *usual, f"--frames={frames}", f"--set=seed={next(seeds)}", *arguments)


def real_trees() -> None:
    def versus(name: str, own: Timer, *bases: tuple[Timer, str]) -> None:
        times = np.array([[own(), *(base() for base, _ in bases)] for _ in SEEDS])
        ratios = ((times[:, 0] / times[:, 1 + index], unit) for index, (_, unit) in enumerate(bases))
        cells = (f"{np.median(ratio):.3g}{unit} ({ratio.max():.3g})" for ratio, unit in ratios)
        row(name, f"{np.median(times[:, 0]):.0f} ms", "; ".join(cells))

    oak = partial(living, "field-oak")
    wood = partial(living, "beech-wood", "--size=1280x720")
    reference = (tree(), " R")
    table("Real trees", "Measure", "Time", "Ratio (worst seed)")
    peer = (partial(ez_tree, Path(EZ_TREE)), "× ez-tree")
    for level, frames in (("low", 8), ("medium", 4), ("high", 4)):
        versus(f"`field-oak` at `{level}`", oak(f"--detail={level}", frames=frames), reference, peer)
    for level in ("low", "medium"):
        versus(f"`beech-wood` at `{level}`, 1280×720", wood(f"--detail={level}"), reference)
    versus("`english-oak`", living("english-oak"), reference)
    for name, size in (("english-oak", "3840x2160"), ("birch-forest", "2560x1440")):
        share = living(name, "--detail=medium", f"--size={size}", field="processor_ms", frames=3)
        versus(f"The processor's share of `{name}` at `medium`, {size}", share, reference)
    versus(
        "A frame while the oak grows", oak("--time=18", field="mean_ms", frames=30), (oak(), "× its frame")
    )
    for seconds_in in (8, 60):
        dive = living("endless-oak", f"--time={seconds_in}", field="mean_ms", frames=36)
        versus(
            f"`endless-oak`, {seconds_in} s into its dive", dive, (living("english-oak"), "× the whole tree")
        )
    grow = partial(oak, "--size=64x64", field="compile_ms", frames=1)
    versus(
        "Growing the oak to 80",
        grow(),
        reference,
        (grow(f"--set={TENTH_OF_THE_WOOD}"), "× a tenth of the wood"),
    )
    for name, scene in {"the grown oak": oak, "the grown wood": wood}.items():
        versus(f"From launch to an export's frame of {name}", scene(field="first_ms", frames=1), reference)
    dense = living("oak", "--set=tree.depth=20", "--set=tree.min_length=1.5", frames=3)
    versus("The flat `oak` with 2 million shapes", dense, reference)
    versus("A forest of `leafy-bush`", living("leafy-bush", "--set=forest.count=100", frames=3), reference)


def work() -> None:
    table(
        "What a frame asks of a card",
        "Scene",
        "Detail",
        "Triangles",
        "Samples",
        "Shaded pixels",
        "Passes",
        "Sent",
        "Held",
    )
    levels = (("low", "1920x1080"), ("medium", "1920x1080"), ("high", "2560x1440"))
    for name, (level, size) in itertools.product(("field-oak", "beech-wood"), levels):
        own = bench(name, f"--detail={level}", f"--size={size}", "--frames=1", f"--set=seed={SEEDS[0]}")
        counts = (f"{own[field] / 1e6:.2f} M" for field in ("triangles", "samples", "shaded_pixels"))
        sizes = (f"{own[field] / 1e6:.1f} MB" for field in ("bytes_uploaded", "gpu_bytes"))
        row(f"`{name}`", f"`{level}`, {size}", *counts, str(own["passes"]), *sizes)


def card() -> None:
    """It runs as a process of its own, because it chooses another Vulkan driver for that."""
    sys.stdout.flush()
    subprocess.run([sys.executable, "-B", Path(__file__).with_name("instructions.py"), FRACTREE], check=True)


def viewer() -> None:
    table("The window at 1280×720", "Scene", "First frame (worst seed)", "Frames a second (worst seed)")
    for name in ("field-oak", "beech-wood"):
        # The driver keeps what it has compiled, as it would after a user's first launch.
        window.pace(FRACTREE, name)
        runs = np.array([(*window.pace(FRACTREE, name, f"--set=seed={seed}"), tree()()) for seed in SEEDS])
        first, rates, ratios = runs[:, 0], runs[:, 1], runs[:, 0] / runs[:, 2]
        launch = f"{np.median(first):.0f} ms, {np.median(ratios):.0f} R ({ratios.max():.0f})"
        row(f"`{name}`", launch, f"{np.median(rates):.1f} ({rates.min():.1f})")


def live_errors() -> None:
    def cell(errors: Any) -> str:
        return f"{np.median(errors):.0%} ({np.max(errors):.0%})"

    cases = [["--detail=low"], ["--detail=medium"], ["--detail=low", "--quads-only"]]
    table("The live picture against `high`", "Scene", "`low`", "`medium`", "`low`, no compute", "The window")
    for name, season in itertools.product(("field-oak", "beech-wood"), ([], ["season.time=0"])):
        changes = [[f"seed={seed}", *season] for seed in SEEDS]
        films = np.array([live.errors(FRACTREE, name, own, cases) for own in changes])
        windows = [window.error(FRACTREE, name, own) for own in changes]
        row(f"`{name}`{' in winter' if season else ''}", *map(cell, films.T), cell(windows))


def page() -> None:
    site = Path(FRACTREE).parents[1] / "web"
    table("The page at 1280×720", "Scene", "Frames a second")
    for name in ("field-oak", "beech-wood"):
        row(f"`{name}`", f"{page_rate(site, name):.1f}")


def grammars() -> None:
    def timer(field: str, *arguments: str) -> Timer:
        return lambda: float(bench("--size=1920x1080", *arguments)[field])

    table("L-systems", "Measure", "Time", "Ratio")
    string = [str(Path(REFERENCE).with_name("rewrite.toml")), "--frames=1"]
    cases = [
        ("Rewriting, tracing and bounding 1.05 million modules", timer("compile_ms", *string)),
        ("The same with 4.2 million", timer("compile_ms", *string, "--set=lsystem.order=19")),
        *((f"A frame of `{name}`", timer("median_ms", name)) for name in ("honda", "leafy-bush")),
    ]
    for name, own in cases:
        time, _, ratio = pair(own, tree(), 3)
        row(name, f"{time:.0f} ms", f"{ratio:.1f} R")


def against_reference() -> None:
    table("Beside the reference tree", "Measure", "Frame", "Over the reference")
    four = ",".join(f"{{angle={angle},scale=0.49}}" for angle in (-60, -20, 20, 60))
    six = ",".join(f"{{angle={angle},scale=0.75}}" for angle in range(-25, 26, 10))
    endless = "tree.depth=infinite"
    shape = str(Path(REFERENCE).with_name("four-by-fifteen.toml"))
    curve = ["--size=1920x1080", "--set=style.line_width=1"]
    cases = [
        ("Infinite depth", tree(endless)),
        ("Angles that stray by 7°", tree("tree.angle_jitter=7")),
        ("`fractal-tree`", frame("fractal-tree", "--size=1920x1080")),
        (
            "The same with six branches",
            frame("fractal-tree", "--size=1920x1080", f"--set=tree.branches=[{six}]"),
        ),
        ("Four branches of 0.49, depth 15", tree(f"tree.branches=[{four}]", "tree.depth=15")),
        ("A shape with four sprouts, depth 15", frame(shape, "--size=1920x1080")),
        ("Koch curve, order 30", frame("koch", "--set=lsystem.order=30", *curve)),
        ("Dragon curve, order 60", frame("dragon-curve", "--set=lsystem.order=60", *curve)),
        ("1280×720 (0.44× the pixels)", frame(REFERENCE)),
        ("3840×2160 (4× the pixels)", frame(REFERENCE, "--size=3840x2160")),
    ]
    for name, timer in cases:
        own, _, ratio = pair(timer, tree())
        row(name, f"{own:.1f} ms", f"{ratio:.2f}×")
    for name, scene in [("the reference", REFERENCE), ("`fractal-tree`", "fractal-tree")]:
        runs = [bench(scene, "--size=1920x1080", "--frames=1", "--held-key") for _ in range(ROUNDS)]
        ratios_held = [run["held_key_ms"] / run["viewer_ms"] for run in runs]
        row(
            f"A key held on {name}, over the viewer's ordinary frame",
            f"{statistics.median(run['held_key_ms'] for run in runs):.1f} ms",
            f"{statistics.median(ratios_held):.2f}× ({max(ratios_held):.2f})",
        )
    # 0.7 to the power of 1,938 is 10^-300.
    inside, edge = (tree(endless, f"camera.anchor={path}") for path in ([0, 1] * 969, [0] * 1938))
    zooms = [
        (
            "Zoomed 10^300 times into a spiral's tip, over the unzoomed infinite tree",
            edge,
            tree(endless),
        ),
        ("The same where crowns overlap and fill the picture", inside, tree(endless)),
        (
            "That view, over the like view zoomed 10^3 times",
            inside,
            tree(endless, f"camera.anchor={[0, 1] * 10}"),
        ),
    ]
    for name, timer, base in zooms:
        own, _, ratio = pair(timer, base)
        row(name, f"{own:.1f} ms", f"{ratio:.2f}×")

    names = [entry["name"] for entry in json.loads(output(FRACTREE, "list", "--json"))]
    corners = {name: json.loads(output(FRACTREE, "info", "--json", name))["bounds"]["min"] for name in names}
    names = [name for name in names if len(corners[name]) == 2]
    ratios = {name: pair(frame(name), tree(), 3)[2] for name in names}
    slow = sorted((name for name in names if ratios[name] > 1), key=lambda name: -ratios[name])
    print(
        f"\nAt 1280×720 the median flat preset takes {statistics.median(ratios.values()):.2f}× the reference "
        f"tree's frame. {len(slow)} of {len(names)} take longer than it: "
        + ", ".join(f"`{name}` {ratios[name]:.2f}×" for name in slow)
    )


def peak_megabytes(*arguments: str) -> float:
    command = ["/usr/bin/time", "-f", "%M", FRACTREE, *arguments]
    return int(subprocess.run(command, check=True, capture_output=True).stderr.split()[-1]) / 1024


def resident_megabytes(*arguments: str, frames: tuple[int, int]) -> list[float]:
    """What one run holds once each of these numbers of its frames of 160x90 has come through a pipe."""
    command = [
        FRACTREE,
        "record",
        *arguments,
        "--fps=30",
        f"--duration={frames[1] / 30 + 5}",
        "--loop",
        "-o-",
    ]
    held = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as film:
        for before, count in itertools.pairwise((0, *frames)):
            wanted = (count - before) * 160 * 90 * 4
            if film.stdout is None or len(film.stdout.read(wanted)) < wanted:
                raise RuntimeError("the film ended early")
            status = Path(f"/proc/{film.pid}/status").read_text()
            held.append(int(status.split("VmRSS:")[1].split()[0]) / 1024)
        film.kill()
    return held


def memory(folder: Path) -> None:
    table("Peak memory", "Run", "Megabytes")
    frames = partial(peak_megabytes, "bench", *HD)
    film = partial(peak_megabytes, "record", "oak", "--size=640x360", "--fps=25", "-o", f"{folder}/a.gif")
    row("Depth 0", f"{frames('--set=tree.depth=0'):.0f}")
    row("Infinite depth, 60 frames", f"{frames('--set=tree.depth=infinite'):.0f}")
    row("Infinite depth, 2,000 frames", f"{frames('--set=tree.depth=infinite', '--frames=2000'):.0f}")
    oak = partial(peak_megabytes, "bench", "field-oak", "--detail=low")
    row("`field-oak` at `low`", f"{oak('--size=1920x1080', '--frames=10'):.0f}")
    early, late = resident_megabytes("field-oak", "--detail=low", "--size=160x90", frames=(200, 2200))
    row("The same at 160×90, held after 200 frames and 2,000 more", f"{early:.0f}; {late:.0f}")
    wood = peak_megabytes("bench", "beech-wood", "--detail=medium", "--frames=3")
    row("`beech-wood` at `medium`, 1280×720", f"{wood:.0f}")
    veteran = peak_megabytes("bench", "field-oak", "--set=life.age=600", "--detail=low", "--frames=3")
    row("`field-oak` at 600 years", f"{veteran:.0f}")
    row("A GIF of 100 frames", f"{film('--duration=4'):.0f}")
    row("A GIF of 1,000 frames", f"{film('--duration=40'):.0f}")
    poster = peak_megabytes("render", "moonlit", "--size=32768x32768", "-o", f"{folder}/poster.png")
    row("A poster of 32,768×32,768", f"{poster:.0f}")


def gif_quality(folder: Path) -> None:
    table("GIF beside ffmpeg", "Clip", "fractree", "ffmpeg, as it comes", "ffmpeg, no dither")
    for name in ("oak", "pythagoras", "fern"):
        clip = [FRACTREE, "record", name, "--size=480x270", "--fps=25", "--duration=2", "--loop", "-o"]
        exact = np.frombuffer(output(*clip, "-"), np.uint8).reshape(-1, 4)[:, :3].astype(np.float32)
        output(*clip, f"{folder}/0.gif")
        output(*clip, f"{folder}/{name}/%d.png")
        for number, use in ((1, "paletteuse"), (2, "paletteuse=dither=none")):
            graph = f"split[a][b];[a]palettegen[p];[b][p]{use}"
            source = ["-framerate", "25", "-i", f"{folder}/{name}/%d.png"]
            output("ffmpeg", "-y", *source, "-lavfi", graph, f"{folder}/{number}.gif")
        cells = []
        for path in (folder / f"{number}.gif" for number in range(3)):
            raw = output("ffmpeg", "-i", str(path), "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
            error = np.sqrt(np.mean((np.frombuffer(raw, np.uint8).reshape(-1, 3) - exact) ** 2))
            cells.append(f"{path.stat().st_size // 1000} kB, error {error:.2f}")
        row(f"`{name}`", *cells)


def main() -> None:
    parts = sys.argv[4:] or [
        "trees",
        "work",
        "card",
        "viewer",
        "live",
        "page",
        "light",
        "grammars",
        "peers",
        "reference",
        "memory",
        "gif",
    ]
    print(f"Adapter: {bench('classic')['adapter']}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run: dict[str, Callable[[], object]] = {
            "trees": real_trees,
            "work": work,
            "card": card,
            "viewer": viewer,
            "live": live_errors,
            "page": page,
            "light": lambda: light.table(FRACTREE, is_small=False),
            "grammars": grammars,
            "peers": partial(against_peers, folder),
            "reference": against_reference,
            "memory": partial(memory, folder),
            "gif": partial(gif_quality, folder),
        }
        for part in parts:
            run[part]()


if __name__ == "__main__":
    main()
