"""Has a peer read and mesh a model: python_peers.py ifcopenshell|ifclite-geom MODEL

Prints one line of JSON: its seconds, its triangles, and what decides how fine they are.
"""

import importlib
import json
import os
import sys
import time
from pathlib import Path

# Three indices of 32 bits.
TRIANGLE_BYTES = 12


def ifcopenshell(model: str) -> tuple[float, int, str]:
    # The peers live in an environment of their own, so they are imported by name, before the clock starts.
    geometry = importlib.import_module("ifcopenshell.geom")
    started = time.perf_counter()
    # Named, because the iterator does not keep them alive.
    settings = geometry.settings()
    file = sys.modules["ifcopenshell"].open(model)
    shapes = geometry.iterator(settings, file, os.cpu_count())
    triangles = 0
    has_more = shapes.initialize()
    while has_more:
        shape = shapes.get()
        triangles += len(shape.geometry.faces_buffer) // TRIANGLE_BYTES
        has_more = shapes.next()
    linear, angular = (settings.get(f"mesher-{kind}-deflection") for kind in ("linear", "angular"))
    return time.perf_counter() - started, triangles, f"deflection {linear} m and {angular} rad"


def ifclite(model: str) -> tuple[float, int, str]:
    geometry = importlib.import_module("ifclite_geom")
    started = time.perf_counter()
    meshes = geometry.geometry_data_buffers(Path(model).read_bytes(), quality="medium")
    seconds = time.perf_counter() - started
    triangles = sum(len(element["faces"]) for element in meshes["elements"].values()) // TRIANGLE_BYTES
    return seconds, triangles, "no tolerance: quality medium"


if __name__ == "__main__":
    peer = ifcopenshell if sys.argv[1] == "ifcopenshell" else ifclite
    print(json.dumps(dict(zip(("seconds", "triangles", "tolerance"), peer(sys.argv[2]), strict=True))))
