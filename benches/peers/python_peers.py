"""Prints the seconds that a peer takes to read and mesh a model: python_peers.py ifcopenshell|ifclite-geom MODEL"""

import importlib
import os
import sys
import time
from pathlib import Path


def main(peer: str, model: str) -> None:
    # The peers live in an environment of their own, so they are imported by name, before the clock starts.
    geometry = importlib.import_module("ifcopenshell.geom" if peer == "ifcopenshell" else "ifclite_geom")
    started = time.perf_counter()
    if peer == "ifcopenshell":
        # Named, because the iterator does not keep them alive.
        settings, file = geometry.settings(), sys.modules["ifcopenshell"].open(model)
        shapes = geometry.iterator(settings, file, os.cpu_count())
        has_more = shapes.initialize()
        while has_more:
            shapes.get()
            has_more = shapes.next()
    else:
        geometry.geometry_data_buffers(Path(model).read_bytes())
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main(*sys.argv[1:])
