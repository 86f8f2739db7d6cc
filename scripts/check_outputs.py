#!/usr/bin/env python3
"""Meshes models in every format, and has other programs judge the results.

GLB: the Khronos validator finds no error or warning.
OBJ, STL: trimesh reads the reported triangles and area.
IFC: IfcOpenShell's validator finds no new error, and IfcOpenShell and web-ifc find the reported volumes.

Those programs are installed in a temporary folder, or kept in --peers. Needs node and npm.
"""

import argparse
import collections
import importlib
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


@dataclass
class Case:
    model: Path
    output: Path
    report: dict[str, Any]
    peers: Path


def install_python_peers(peers: Path) -> None:
    if not (peers / "venv").exists():
        subprocess.run([sys.executable, "-m", "venv", peers / "venv"], check=True)
        packages = ["ifcopenshell", "trimesh", "pytest"]  # IfcOpenShell's rule checker imports pytest.
        subprocess.run([peers / "venv/bin/pip", "install", "--quiet", *packages], check=True)


def install_node_peers(peers: Path) -> None:
    if not shutil.which("npm"):
        subprocess.run([HERE / "apt-install", "nodejs", "npm"], check=True)
    if not (peers / "node_modules").exists():
        subprocess.run(["npm", "install", "--silent", "--prefix", peers, "web-ifc", "gltf-validator"], check=True)


def ask_node(case: Case) -> Any:
    printed = subprocess.check_output(["node", HERE / "check_outputs.mjs", case.peers, case.output], text=True)
    return json.loads(printed.splitlines()[-1])


def check_glb(case: Case) -> Iterator[str]:
    yield from ask_node(case)


def check_mesh(case: Case) -> Iterator[str]:
    mesh = importlib.import_module("trimesh").load(case.output, force="mesh", process=False)
    area, error = (sum(element[key] or 0 for element in case.report["elements"]) for key in ("area", "areaError"))
    if len(mesh.faces) != case.report["triangles"]:
        yield f"trimesh reads {len(mesh.faces)} triangles, not {case.report['triangles']}"
    if abs(mesh.area - area) > error and not case.report["warnings"]:
        yield f"trimesh finds an area of {mesh.area}, not {area}"


def schema_errors(model: Any) -> collections.Counter[str]:
    validate = importlib.import_module("ifcopenshell.validate")
    log = validate.json_logger()
    validate.validate(model, log, express_rules=True)
    return collections.Counter(f"{found.get('attribute')}: {found['message'][:60]}" for found in log.statements)


def ifcopenshell_volume(element: Any) -> float:
    geom, numpy = importlib.import_module("ifcopenshell.geom"), importlib.import_module("numpy")
    shape = geom.create_shape(geom.settings(), element)
    points = numpy.reshape(shape.geometry.verts, (-1, 3))
    return float(numpy.linalg.det((points - points[0])[numpy.reshape(shape.geometry.faces, (-1, 3))]).sum() / 6)


def check_ifc(case: Case) -> Iterator[str]:
    ifcopenshell = importlib.import_module("ifcopenshell")
    before, after = ifcopenshell.open(case.model), ifcopenshell.open(case.output)
    yield from (f"new schema error: {error}" for error in schema_errors(after) - schema_errors(before))
    web_ifc = ask_node(case)
    for element in case.report["elements"]:
        number, volume = element["stepId"], element["volume"]
        records = before.traverse(before.by_id(number).Representation)
        if not element["triangles"] or not any(record.is_a().startswith("IfcSectioned") for record in records):
            continue
        volumes = {"IfcOpenShell": ifcopenshell_volume(after.by_id(number)), "web-ifc": web_ifc.get(str(number))}
        for reader, found in volumes.items():
            bound = element["volumeError"]
            if found is None or bound is not None and abs(found - volume) > bound:
                yield f"{reader} finds a volume of {found} for #{number}, not {volume}"


CHECKS: dict[str, Callable[[Case], Iterator[str]]] = {
    "glb": check_glb,
    "obj": check_mesh,
    "stl": check_mesh,
    "ifc": check_ifc,
}


def faults_of(program: str, model: Path, output: Path, peers: Path) -> list[str]:
    run = subprocess.run(
        [program, "mesh", str(model), "-o", str(output), "--report", "-"], capture_output=True, check=False
    )
    if run.returncode not in (0, 1):
        return [run.stderr.decode()]
    report = json.loads(run.stdout)["files"][0]
    if report["status"] == "failed":
        return [f"nothing is written: {report['error']}"]
    try:
        return list(CHECKS[output.suffix[1:]](Case(model, output, report, peers)))
    except Exception as error:  # noqa: BLE001 - a reader that gives up is a finding, whatever it raises
        return [f"the reader failed: {error!r}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("inputs", nargs="*", type=Path, default=[HERE.parent / "assets"], help="models or folders")
    parser.add_argument("--bin", default=str(HERE.parent / "target/release/directrix"), help="the program")
    parser.add_argument("--format", action="append", choices=CHECKS, help="only this format; may be repeated")
    parser.add_argument("--peers", type=Path, help="a folder in which the other programs are kept")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        peers = (arguments.peers or Path(scratch)).resolve()
        install_node_peers(peers)
        if arguments.format != ["glb"] and Path(sys.prefix).resolve() != peers / "venv":
            install_python_peers(peers)
            return subprocess.call([peers / "venv/bin/python", __file__, *sys.argv[1:], "--peers", peers])
        models = [m for path in arguments.inputs for m in (sorted(path.rglob("*.ifc*")) if path.is_dir() else [path])]
        outputs = [(model, ending) for model in models for ending in arguments.format or CHECKS]
        failures = 0
        for model, ending in outputs:
            faults = faults_of(arguments.bin, model, Path(scratch) / f"out.{ending}", peers)
            failures += bool(faults)
            if faults:
                print(f"{model} as {ending}: {len(faults)} faults", *faults[:3], sep="\n  ", flush=True)
    print(f"{len(outputs) - failures} of {len(outputs)} outputs pass")
    return int(failures > 0 or not outputs)


if __name__ == "__main__":
    sys.exit(main())
