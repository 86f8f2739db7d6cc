"""The options of each call. They are the command line's, and the same code reads and checks them."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

from . import _native
from ._errors import OptionError

Length = float | str
"""Metres, or text with a unit: `"5mm"`, `"10ft"`."""
Station = float | str
"""Metres from the alignment's start, or one of the model's stations: `"3+050"`."""


class Limits(TypedDict, total=False):
    """Bounds on what an input may cost, as numbers or as text such as `"500M"`, and the threads to use."""

    max_input_size: int | str
    max_unzipped_size: int | str
    max_nesting: int
    max_depth: int
    max_profile_points: int | str
    max_triangles: int | str
    max_work: int | str
    jobs: int | None


class CheckOptions(Limits, total=False):
    """Which elements to take, how to read them, and how finely."""

    tolerance: Length | None
    include: str | Iterable[str] | None
    exclude: str | Iterable[str] | None
    context: str | None
    directions: Literal["auto", "world", "curve"]
    no_openings: bool


class MeshOptions(CheckOptions, total=False):
    """Where a mesh lies, and where it is made."""

    center: bool
    map: bool
    origin: Iterable[float] | None
    backend: Literal["auto", "gpu", "cpu"]
    adapter: int | str | None


class WriteOptions(MeshOptions, total=False):
    """What a file holds."""

    format: Literal["glb", "obj", "stl", "ifc", "tiles"] | None
    compress: bool
    tree: bool
    properties: bool
    alignments: bool
    crs: int | str | None
    height_offset: Length


class RenderOptions(CheckOptions, total=False):
    """What a picture shows. `from_` is the flag `--from`."""

    view: Literal["iso", "plan", "elevation", "section", "profile", "sheet"] | None
    size: tuple[int, int] | str
    azimuth: float | None
    elevation: float | None
    from_: Station | None
    to: Station | None
    station: Station | None
    width: Length | None
    exaggerate: float | None
    alignment: str | None
    color_by: Literal["material", "type", "element", "status"]
    background: str
    wireframe: bool
    bare: bool
    format: Literal["png", "svg"] | None
    adapter: int | str | None


def _spelled(name: str, value: object) -> str:
    """A value as it would be typed after its flag."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        # Switches, numpy's too, print with a capital.
        return {"True": "true", "False": "false"}.get(str(value), str(value))
    words = [str(item) for item in value]
    if not words and name == "include":
        raise OptionError("`include` is empty: name a type or a GlobalId, or leave it out to take every element")
    return ("x" if name == "size" else ",").join(words)


def job(call: str, task: str, allowed: Iterable[str], options: Mapping[str, object]) -> _native.Job:
    """Checks the options of the method `call`. One that is `None` keeps its default."""
    if unknown := sorted(options.keys() - allowed):
        raise OptionError(f"there is no option `{unknown[0]}`: {call}() takes {', '.join(sorted(allowed))}")
    given = {name.rstrip("_"): _spelled(name, value) for name, value in options.items() if value is not None}
    adapter = given.pop("adapter", os.environ.get("DIRECTRIX_ADAPTER")) or None
    threads = given.pop("jobs", None)
    if threads is not None and not (threads.isdecimal() and int(threads) > 0):
        raise OptionError(f"jobs={threads}: give a whole number of threads, from 1")
    if given.get("exclude") == "":
        del given["exclude"]
    return _native.Job(task, list(given.items()), adapter, int(threads or 0))
