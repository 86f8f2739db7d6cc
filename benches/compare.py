#!/usr/bin/env python3
"""Times Directrix and its peers on the same models, in one run, and prints the medians and their ratios.

The peers are installed into target/peers. A peer's time is its reading and meshing alone, at its defaults.
Directrix's is its whole process, with the GLB written. Without arguments it builds the program, and runs every model
that `directrix generate` writes for benchmarks.
"""

import argparse
import html
import json
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
PEERS_FOLDER = HERE.parent / "target" / "peers"
PYTHON = str(PEERS_FOLDER / "python" / "bin" / "python")
PEERS = {
    "web-ifc": ["node", str(HERE / "peers" / "web_ifc.mjs"), str(PEERS_FOLDER)],
    "ifclite-geom": [PYTHON, str(HERE / "peers" / "python_peers.py"), "ifclite-geom"],
    "IfcOpenShell": [PYTHON, str(HERE / "peers" / "python_peers.py"), "ifcopenshell"],
}
OURS = "Directrix"
# A peer is stopped once it cannot be the fastest, but gets this many seconds to start.
GRACE = 3.0
# Runs of Directrix before each run of a peer, and after it.
RUNS_A_SIDE = 3
# By name: the kind that `directrix generate` writes, the flag for its size, and the size.
GENERATED = {
    "road10": ("road", "--kilometres", 10),
    "road100": ("road", "--kilometres", 100),
    "breps": ("breps", "--count", 1000),
    "terrain": ("terrain", "--count", 4000),
    "rebar": ("rebar", "--count", 50000),
    "steel": ("steel", "--count", 200),
}

Times = dict[str, list[float]]


@dataclass
class Peer:
    """What became of one peer on one model."""

    seconds: list[float] = field(default_factory=list)
    # For each of those runs, the seconds that Directrix took just before and after it.
    ours: list[float] = field(default_factory=list)
    triangles: int = 0
    tolerance: str = ""
    # Seconds after which it was stopped.
    stopped_at: float | None = None
    failure: str | None = None


def install_peers() -> None:
    if not Path(PYTHON).exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS_FOLDER / "python"], check=True)
    subprocess.run([PYTHON, "-m", "pip", "install", "-q", "ifcopenshell", "ifclite-geom"], check=True)
    subprocess.run(["npm", "install", "--silent", "--prefix", PEERS_FOLDER, "web-ifc"], check=True)


def timed(command: list[str], output: Path, is_redirected: bool = False) -> tuple[float, float]:
    """Seconds and peak megabytes of a command that writes a file that does not exist yet."""
    output.unlink(missing_ok=True)
    with open(output if is_redirected else os.devnull, "wb") as out:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return seconds, usage.ru_maxrss * 1024 / 1e6


def time_ours(binary: str, model: Path, folder: Path, rounds: int, flags: list[str]) -> Times:
    """Each round runs the CPU, a copy of input and output, and the GPU back to back, so that they share its noise."""
    times: Times = defaultdict(list)
    glb, copy = folder / "out.glb", folder / "copy.glb"
    mesh = [binary, "mesh", str(model), "-o", str(glb), *flags, "--backend"]
    for _ in range(rounds + 1):
        seconds, megabytes = timed([*mesh, "cpu"], glb)
        times[OURS].append(seconds)
        times["MB"].append(megabytes)
        times["cat"].append(timed(["cat", str(model), str(glb)], copy, is_redirected=True)[0])
        copy.unlink()
        times["gpu"].append(timed([*mesh, "gpu"], glb)[0])
    glb.unlink()
    # The first round only warms the caches.
    return {name: values[1:] for name, values in times.items()}


def triangles_of(binary: str, model: Path, folder: Path, flags: list[str]) -> int:
    command = [binary, "mesh", str(model), "-o", str(folder / "out.glb"), *flags]
    summary = subprocess.run(command, capture_output=True, check=True, text=True).stderr
    # Not from a report: reading a large one swells this process, whose peak memory its children then inherit.
    return int(re.findall(r"([\d,]+) triangles", summary)[-1].replace(",", ""))


def time_peers(
    model: Path, rounds: int, timeout: float, stops_early: bool, run_ours: Callable[[], float]
) -> dict[str, Peer]:
    """Each run of a peer stands between runs of Directrix, since a machine's speed changes by the minute."""
    peers = {name: Peer() for name in PEERS if rounds}
    for name, peer in list(peers.items()) * rounds:
        if peer.stopped_at or peer.failure:
            continue
        beaten_at = [1.2 * max(other.seconds) + GRACE for other in peers.values() if other.seconds and stops_early]
        allowed = min([timeout, *beaten_at])
        before = [run_ours() for _ in range(RUNS_A_SIDE)]
        try:
            done = subprocess.run([*PEERS[name], model], capture_output=True, check=True, timeout=allowed)
        except subprocess.TimeoutExpired:
            peer.stopped_at = allowed
            continue
        except subprocess.CalledProcessError as failure:
            peer.failure = f"fails with status {failure.returncode}"
            continue
        result = json.loads(done.stdout.splitlines()[-1])
        if not result["triangles"]:
            peer.failure = "makes no triangles"
            continue
        peer.seconds.append(result["seconds"])
        peer.ours.append(statistics.median(before + [run_ours() for _ in range(RUNS_A_SIDE)]))
        peer.triangles = result["triangles"]
        peer.tolerance = result["tolerance"]
    return peers


def generate(binary: str, name: str, folder: Path, divisor: int = 1) -> Path:
    kind, flag, size = GENERATED[name]
    model = folder / (f"{name}.ifc" if divisor == 1 else "smaller.ifc")
    subprocess.run([binary, "generate", kind, flag, str(size // divisor), "-o", model], check=True)
    return model


def unzipped(model: Path, folder: Path) -> Path:
    """Not every peer reads .ifczip, so they get it unpacked for free."""
    if not zipfile.is_zipfile(model):
        return model
    with zipfile.ZipFile(model) as archive:
        return Path(archive.extract(next(n for n in archive.namelist() if n.lower().endswith(".ifc")), folder))


def ratio(over: list[float], under: list[float]) -> float:
    return statistics.median(a / b for a, b in zip(over, under, strict=False))


def chart(bars: dict[str, list[tuple[str, float, bool]]]) -> str:
    """An SVG of seconds on a logarithmic axis. Each bar is a tool, its time, and whether it was stopped."""

    def x(seconds: float) -> float:
        return 130 + 130 * (math.log10(max(seconds, 0.011)) + 2)

    parts, y = [], 30
    for model, tools in bars.items():
        parts.append(f'<text x="10" y="{y + 14}" font-weight="bold">{html.escape(model)}</text>')
        for name, seconds, was_stopped in tools:
            y += 22
            colour = "#1f6fb2" if name == OURS else "#d5d9de" if was_stopped else "#8d96a0"
            label = f"stopped at {seconds:.0f} s" if was_stopped else f"{seconds:.3g} s"
            parts.append(f'<text x="120" y="{y + 13}" text-anchor="end">{name}</text>')
            parts.append(f'<rect x="130" y="{y}" width="{x(seconds) - 130:.0f}" height="16" fill="{colour}"/>')
            parts.append(f'<text x="{x(seconds) + 6:.0f}" y="{y + 13}">{label}</text>')
        y += 30
    axis = [
        f'<path d="M{x(tick):.0f} 24V{y}" stroke="#e4e7ea"/>'
        f'<text x="{x(tick):.0f}" y="18" text-anchor="middle" fill="#57606a">{tick:g} s</text>'
        for tick in (0.01, 0.1, 1, 10, 100)
    ]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="760" height="{y}" font-family="sans-serif" font-size="13">'
    return "\n".join([head, '<rect width="100%" height="100%" fill="white"/>', *axis, *parts, "</svg>\n"])


def compare(name: str, folder: Path, options: argparse.Namespace) -> list[tuple[str, float, bool]]:
    """Prints the figures of one model, and returns its bars."""
    flags = ["--tolerance", options.tolerance]
    model = generate(options.bin, name, folder) if name in GENERATED else Path(name)

    def on_cpu(path: Path = model) -> float:
        glb = folder / "out.glb"
        return timed([options.bin, "mesh", str(path), "-o", str(glb), *flags, "--backend", "cpu"], glb)[0]

    triangles = triangles_of(options.bin, model, folder, flags)
    ours = time_ours(options.bin, model, folder, options.rounds, flags)
    cpu = statistics.median(ours[OURS])
    print(f"{model.name}, {model.stat().st_size / 1e6:.1f} MB")
    print(f"  {OURS}, cpu: {cpu:.3f} s, {max(ours['MB']):.0f} MB at most; {triangles:,} triangles", end="")
    print(f" (tolerance {options.tolerance})")
    print(f"  {OURS}, gpu: {statistics.median(ours['gpu']):.3f} s, {ratio(ours['gpu'], ours[OURS]):.2f}x the cpu")
    print(f"  cat of input and GLB: {statistics.median(ours['cat']):.3f} s", end="")
    print(f"; the cpu takes {ratio(ours[OURS], ours['cat']):.2f}x that", flush=True)
    if name in GENERATED:
        tenth = generate(options.bin, name, folder, 10)
        scaling = statistics.median(on_cpu() / on_cpu(tenth) for _ in range(options.rounds))
        print(f"  {scaling:.1f}x as long as a tenth of it")

    bars = [(OURS, cpu, False)]
    peers = time_peers(unzipped(model, folder), options.peer_rounds, options.timeout, not options.patient, on_cpu)
    for tool, peer in peers.items():
        if peer.seconds:
            seconds = statistics.median(peer.seconds)
            print(f"  {tool}: {seconds:.3f} s, {ratio(peer.seconds, peer.ours):.1f}x the cpu", end="")
            print(f"; {peer.triangles:,} triangles ({peer.tolerance})")
            bars.append((tool, seconds, False))
        elif peer.stopped_at:
            print(f"  {tool}: stopped at {peer.stopped_at:.0f} s")
            bars.append((tool, peer.stopped_at, True))
        else:
            print(f"  {tool}: {peer.failure}, and is left out")
    sys.stdout.flush()
    return bars


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(GENERATED), help=f"files, or any of {', '.join(GENERATED)}")
    parser.add_argument("--bin", help="the program; default: a release build, which is made first")
    parser.add_argument("--rounds", type=int, default=7, help="runs of Directrix")
    parser.add_argument("--peer-rounds", type=int, default=3, help="runs of each peer; 0 leaves them out")
    parser.add_argument("--timeout", type=float, default=200, help="seconds that a peer may take")
    parser.add_argument("--patient", action="store_true", help="let a peer go on once it cannot be the fastest")
    parser.add_argument("--tolerance", default="0.001")
    parser.add_argument("--chart", type=Path, help="write an SVG")
    options = parser.parse_args()
    if not options.bin:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=HERE.parent, check=True)
        options.bin = str(HERE.parent / "target" / "release" / "directrix")
    if options.peer_rounds:
        install_peers()
    bars = {}
    for name in options.models:
        with tempfile.TemporaryDirectory() as folder:
            bars[Path(name).stem] = compare(name, Path(folder), options)
    if options.chart:
        options.chart.write_text(chart(bars))


if __name__ == "__main__":
    main()
