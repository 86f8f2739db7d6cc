#!/usr/bin/env python3
"""Times Directrix and its peers on the same models, in one run, and prints the medians and their ratios.

The peers are installed into target/peers. A peer's time is its reading and meshing alone, at its defaults.
Directrix's is its whole process, with the GLB written.
"""

import argparse
import html
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import defaultdict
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

Times = dict[str, list[float]]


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
    """Each round runs the CPU, a copy of its GLB and the GPU back to back, so that their ratios share its noise."""
    times: Times = defaultdict(list)
    glb, copy = folder / "out.glb", folder / "copy.glb"
    mesh = [binary, "mesh", str(model), "-o", str(glb), *flags, "--backend"]
    for _ in range(rounds + 1):
        seconds, megabytes = timed([*mesh, "cpu"], glb)
        times[OURS].append(seconds)
        times["MB"].append(megabytes)
        times["cat"].append(timed(["cat", str(glb)], copy, is_redirected=True)[0])
        copy.unlink()
        times["gpu"].append(timed([*mesh, "gpu"], glb)[0])
    glb.unlink()
    # The first round only warms the caches.
    return {name: values[1:] for name, values in times.items()}


def time_peers(model: Path, rounds: int, timeout: float) -> tuple[Times, dict[str, float]]:
    """The times of the peers that finished, and for the others the seconds after which they were stopped."""
    times: Times = defaultdict(list)
    stopped: dict[str, float] = {}
    for name, command in [peer for _ in range(rounds) for peer in PEERS.items()]:
        allowed = min([timeout, *(1.2 * max(values) + GRACE for values in times.values())])
        if name not in stopped:
            try:
                done = subprocess.run([*command, model], capture_output=True, check=True, timeout=allowed)
                times[name].append(float(done.stdout.split()[-1]))
            except subprocess.TimeoutExpired:
                stopped[name] = allowed
            except subprocess.CalledProcessError as failure:
                print(f"{name} fails on {model.name} with status {failure.returncode}, and is left out", flush=True)
    return times, {name: seconds for name, seconds in stopped.items() if name not in times}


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="default: generated roads of 10 and 100 km")
    parser.add_argument("--bin", default=str(HERE.parent / "target" / "release" / "directrix"))
    parser.add_argument("--rounds", type=int, default=7, help="runs of Directrix")
    parser.add_argument("--peer-rounds", type=int, default=3, help="runs of each peer; 0 leaves them out")
    parser.add_argument("--timeout", type=float, default=200, help="seconds that a peer may take")
    parser.add_argument("--tolerance", default="0.001")
    parser.add_argument("--chart", type=Path, help="write an SVG")
    options = parser.parse_args()
    if options.peer_rounds:
        install_peers()
    bars = {}
    with tempfile.TemporaryDirectory() as name:
        folder, models = Path(name), options.models
        for kilometres in [] if models else ["10", "100"]:
            models.append(folder / f"road{kilometres}.ifc")
            subprocess.run([options.bin, "generate", "road", "--kilometres", kilometres, "-o", models[-1]], check=True)
        for model in models:
            ours = time_ours(options.bin, model, folder, options.rounds, ["--tolerance", options.tolerance])
            peers, stopped = time_peers(unzipped(model, folder), options.peer_rounds, options.timeout)
            cpu, median = ours[OURS], {name: statistics.median(values) for name, values in (ours | peers).items()}
            print(f"{model.name}\n  {OURS}, cpu: {median[OURS]:.3f} s, {max(ours['MB']):.0f} MB at most")
            print(f"  {OURS}, gpu: {median['gpu']:.3f} s, {ratio(ours['gpu'], cpu):.2f}x the cpu")
            print(f"  cat of the GLB: {median['cat']:.3f} s; the cpu takes {ratio(cpu, ours['cat']):.2f}x that")
            for peer in peers:
                print(f"  {peer}: {median[peer]:.3f} s, {median[peer] / median[OURS]:.1f}x the cpu")
            for peer, seconds in stopped.items():
                print(f"  {peer}: stopped at {seconds:.0f} s")
            sys.stdout.flush()
            finished = [(tool, median[tool], False) for tool in [OURS, *peers]]
            bars[model.stem] = finished + [(peer, seconds, True) for peer, seconds in stopped.items()]
    if options.chart:
        options.chart.write_text(chart(bars))


if __name__ == "__main__":
    main()
