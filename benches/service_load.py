"""Measures `directrix serve`: its latency for a small model, then its behaviour under a mixed load.

    python3 benches/service_load.py target/release/directrix [--seconds 60] [--clients 16]

It starts its own server on loopback, stops by itself, and exits with 1 if an answer is wrong or a target is missed.
Memory is read from /proc, so it needs Linux.
"""

import argparse
import gzip
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
import zlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from pathlib import Path

SMALL_MODEL_TARGET_MS = 10
HEALTH_TARGET_MS = 100
# Memory has levelled off if the second half's peak is within this factor of the first half's.
MOST_MEMORY_GROWTH = 1.25
LATENCY_SAMPLES = 300
MOST_BODY_BYTES = 16 << 20
# Fewer places than clients, so that the queue fills.
SERVER_FLAGS = f"--backend cpu --queue 8 --max-input-size {MOST_BODY_BYTES} --max-unzipped-size 32M"


@dataclass(frozen=True)
class Case:
    """A request and its right answer: the CRC-32 of a result, or the code of a refusal."""

    name: str
    path: str
    body: bytes
    answer: int | str
    headers: dict[str, str] = field(default_factory=dict)
    # The part of the body that is sent before the client leaves.
    leaves_after: float | None = None


def command_output(binary: str, arguments: str, name: str, model: bytes = b"") -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, name)
        subprocess.run([binary, *arguments.split(), "-o", output], input=model, capture_output=True, check=False)
        return output.read_bytes()


def good(binary: str, name: str, model: bytes) -> Case:
    return Case(name, "/v1/mesh", model, zlib.crc32(command_output(binary, "mesh - --backend cpu", "m.glb", model)))


def mix(binary: str, small: Case, viaduct: Case) -> list[Case]:
    road = good(binary, "10 km road", command_output(binary, "generate road --kilometres 10", "road.ifc"))
    gzipped = {"Content-Encoding": "gzip"}
    damaged = viaduct.body.replace(b"IFCARBITRARYCLOSEDPROFILEDEF(", b"IFCARBITRARYCLOSEDPROFILEDEF((", 1)
    return [
        small,
        viaduct,
        road,
        Case("gzipped road", "/v1/mesh", gzip.compress(road.body), road.answer, gzipped),
        good(binary, "damaged", damaged),
        Case("damaged, strict", "/v1/mesh?strict=true", damaged, "strict"),
        Case("nothing selected", "/v1/mesh?include=IfcDoor", viaduct.body, "nothing-to-mesh"),
        Case("noise", "/v1/mesh", random.Random(0).randbytes(100_000), "unreadable"),
        Case("oversized body", "/v1/mesh", bytes(MOST_BODY_BYTES + 1), "too-large"),
        Case("oversized gzip", "/v1/mesh", gzip.compress(bytes(64 << 20)), "too-large", gzipped),
        Case("left in the upload", "/v1/mesh", road.body, "", leaves_after=0.5),
        Case("left in the job", "/v1/mesh?tolerance=0.0001", road.body, "", leaves_after=1),
    ]


def attempt(connection: HTTPConnection, case: Case) -> str:
    """Returns "right", "busy", "abandoned", or what was wrong."""
    headers = {**case.headers, "Content-Length": str(len(case.body))}
    if case.leaves_after is not None:
        connection.request("POST", case.path, case.body[: int(len(case.body) * case.leaves_after)], headers)
        time.sleep(0.2)
        return "abandoned"
    connection.request("POST", case.path, case.body, headers)
    response = connection.getresponse()
    answer: int | str
    if response.status == 200:
        checksum = 0
        while piece := response.read(1 << 20):
            checksum = zlib.crc32(piece, checksum)
        answer = checksum
    else:
        answer = json.load(response)["code"]
    if (response.status, answer) == (503, "busy") and response.getheader("Retry-After"):
        return "busy"
    return "right" if answer == case.answer else f"WRONG: {case.name} gave {response.status} {answer}"


def connect(port: int) -> "closing[HTTPConnection]":
    return closing(HTTPConnection("127.0.0.1", port, timeout=120))


def median_milliseconds(port: int, case: Case) -> float:
    times = []
    with connect(port) as connection:
        for _ in range(LATENCY_SAMPLES):
            started = time.perf_counter()
            outcome = attempt(connection, case)
            times.append(1000 * (time.perf_counter() - started))
            if outcome != "right":
                sys.exit(outcome)
    return percentile(times, 50)


def client(port: int, cases: list[Case], seed: int, end: float) -> Counter[str]:
    choice, outcomes = random.Random(seed).choice, Counter[str]()
    while time.monotonic() < end:
        case = choice(cases)
        try:
            with connect(port) as connection:
                outcome = attempt(connection, case)
        except (OSError, HTTPException, ValueError) as error:
            outcome = f"WRONG: {case.name} gave {error!r}"
        outcomes[outcome] += 1
        if outcome not in ("right", "abandoned"):
            time.sleep(0.1)
    return outcomes


def watch(port: int, pid: int, seconds: float) -> tuple[list[float], list[float]]:
    """Milliseconds for /healthz, on a new connection each time, and the server's resident MiB."""
    health, memory, end = [], [], time.monotonic() + seconds
    while (started := time.monotonic()) < end:
        with connect(port) as connection:
            connection.request("GET", "/healthz")
            is_well = connection.getresponse().status == 200
        health.append(1000 * (time.monotonic() - started) if is_well else math.inf)
        memory.append(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 2**20)
        time.sleep(0.02)
    return health, memory


def percentile(values: list[float], percent: int) -> float:
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def measure(binary: str, port: int, pid: int, seconds: float, clients: int) -> dict[str, bool]:
    """Prints the figures, and returns whether each target is met."""
    small = good(binary, "100 m road", command_output(binary, "generate road --kilometres 0.1", "road.ifc"))
    viaduct = good(binary, "viaduct", command_output(binary, "generate viaduct", "viaduct.ifc"))
    cases = mix(binary, small, viaduct)
    medians = [median_milliseconds(port, case) for case in (small, viaduct)]
    for case, median in zip((small, viaduct), medians, strict=True):
        print(f"{case.name} ({len(case.body) / 1000:.0f} kB): median {median:.1f} ms")

    # The watcher is a process, so that it never waits for the clients' interpreter lock.
    with ProcessPoolExecutor(1) as watcher, ThreadPoolExecutor(clients) as pool:
        watched, end = watcher.submit(watch, port, pid, seconds), time.monotonic() + seconds
        outcomes = sum(pool.map(lambda seed: client(port, cases, seed, end), range(clients)), Counter[str]())
        health, memory = watched.result()
    peaks = [max(memory[len(memory) * part // 4 : len(memory) * (part + 1) // 4]) for part in range(4)]
    print(f"{clients} clients for {seconds:g} s: {outcomes.total()} requests, {dict(outcomes)}")
    print(f"/healthz: median {percentile(health, 50):.1f} ms, 99th percentile {percentile(health, 99):.1f} ms")
    print("peak memory by quarter:", ", ".join(f"{peak:.0f} MiB" for peak in peaks))
    return {
        "small model": medians[0] < SMALL_MODEL_TARGET_MS,
        "answers": outcomes["right"] > 0 and set(outcomes) <= {"right", "busy", "abandoned"},
        "/healthz": percentile(health, 99) < HEALTH_TARGET_MS,
        "memory": max(peaks[2:]) <= MOST_MEMORY_GROWTH * max(peaks[:2]),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the directrix program")
    parser.add_argument("--seconds", type=float, default=60, help="length of the mixed load")
    parser.add_argument("--clients", type=int, default=16)
    arguments = parser.parse_args()
    command = [arguments.binary, "serve", "--listen", "127.0.0.1:0", *SERVER_FLAGS.split()]
    variables = {name: value for name, value in os.environ.items() if not name.startswith("DIRECTRIX_")}
    with subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            port = int(server.stdout.readline().rpartition(b":")[2])
            targets = measure(arguments.binary, port, server.pid, arguments.seconds, arguments.clients)
            server.terminate()
            targets["clean stop"] = server.wait(timeout=60) == 0
        finally:
            server.kill()
    missed = [name for name, is_met in targets.items() if not is_met]
    print("missed: " + ", ".join(missed) if missed else "all targets met")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
