"""A model that is read once, and all that can be made of it."""

import json
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any, Protocol, Unpack

from . import _native, _options
from ._errors import Diagnostic, IncompleteWarning, ModelError, ModelWarning, OptionError, parse_diagnostics
from ._options import CheckOptions, Limits, MeshOptions, RenderOptions, WriteOptions
from ._results import Mesh, Part, Picture

# Findings that a warning quotes. It carries them all.
_QUOTED_FINDINGS = 3
# From a helper of this module, past the method that called it, to the user's line.
_USERS_FRAME = 3


class _IfcFile(Protocol):
    """An `ifcopenshell.file`."""

    def to_string(self) -> str: ...


def open(source: str | os.PathLike[str] | bytes | _IfcFile, **limits: Unpack[Limits]) -> "Model":
    """Reads a model: the path or the bytes of an .ifc or .ifczip file, or an `ifcopenshell.file` as it is now.

    The limits also hold for every call on the model, unless that call gives others.
    Raises `ModelError` if it is no IFC, and `OSError` if the file cannot be read.
    """
    job = _options.job("open", "check", Limits.__annotations__, limits)
    if isinstance(source, str | os.PathLike):
        # Python's own error names the file.
        Path(source).stat()
        return Model(job.read_path(source), limits, Path(source).resolve())
    if isinstance(source, bytes | bytearray | memoryview):
        return Model(job.read_bytes(bytes(source)), limits)
    if not hasattr(source, "to_string"):
        raise TypeError(f"give a path, bytes or an ifcopenshell.file, not {type(source).__name__}")
    return Model(job.read_bytes(source.to_string().encode()), limits)


def adapters() -> list[dict[str, Any]]:
    """The machine's GPUs, the most capable first. The option `adapter` takes an `index`, or part of a `name`."""
    found: list[dict[str, Any]] = json.loads(_native.adapters())
    return found


class Model:
    """What one IFC file describes. `directrix.open` makes one, and it serves any number of calls and threads.

    Each call releases the GIL, and stops on Ctrl-C. If elements got no mesh it warns with `IncompleteWarning`, and of
    any other finding with `ModelWarning`.
    """

    def __init__(self, native: _native.Model, limits: Limits, path: Path | None = None) -> None:
        self._native = native
        self._limits = limits
        self._path = path

    def meshes(self, **options: Unpack[MeshOptions]) -> Iterator[Mesh]:
        """One mesh for each element that has one, in file order, made as it is asked for."""
        job = self._job("meshes", "mesh", MeshOptions.__annotations__, options)
        plan = job.plan(self._native)
        _warn_of_findings(plan)
        return _meshes(job, plan)

    def write(self, path: str | os.PathLike[str], **options: Unpack[WriteOptions]) -> tuple[float, float, float]:
        """Writes a .glb, .obj, .stl or .ifc file, or a tileset.json with its tiles, whole or not at all.

        Returns the metres that `center` or `origin` took off the coordinates.
        """
        self._refuse_own_file(path)
        job = self._job("write", "mesh", WriteOptions.__annotations__, options)
        plan = job.plan(self._native)
        try:
            notices = job.write(plan, path)
        except ModelError as error:
            raise _with_findings(error, plan) from None
        _warn_of_findings(plan, notices)
        return plan.offset()

    def render(self, path: str | os.PathLike[str] | None = None, **options: Unpack[RenderOptions]) -> Picture:
        """Draws the model, and writes the picture if there is a path. A PNG needs a GPU, or a software one."""
        self._refuse_own_file(path)
        if path is not None and options.get("format") is None and Path(path).suffix.lower() == ".svg":
            options["format"] = "svg"
        job = self._job("render", "render", RenderOptions.__annotations__, options)
        plan = job.plan(self._native)
        try:
            data = job.draw(plan, path)
        except ModelError as error:
            raise _with_findings(error, plan) from None
        _warn_of_findings(plan)
        return Picture(data, "png" if data.startswith(b"\x89PNG") else "svg")

    def check(self, **options: Unpack[CheckOptions]) -> list[Diagnostic]:
        """All that is wrong with the model: the findings about the file, then those of each element."""
        job = self._job("check", "check", CheckOptions.__annotations__, options)
        try:
            return parse_diagnostics(job.plan(self._native).diagnostics())
        except ModelError as error:
            return list(error.diagnostics)

    def quantities(self, **options: Unpack[MeshOptions]) -> list[dict[str, Any]]:
        """A row for each element, with its status, volume and area, which `pandas.DataFrame` takes as they are.

        The keys are the columns of the CSV report, in snake case. A value that does not apply is `None`.
        """
        job = self._job("quantities", "mesh", MeshOptions.__annotations__, options)
        plan = job.plan(self._native)
        [report] = json.loads(job.report(plan))["files"]
        _warn_of_findings(plan, report["warnings"])
        return [_row(element) for element in report["elements"]]

    def _refuse_own_file(self, path: str | os.PathLike[str] | None) -> None:
        if path is not None and Path(path).resolve() == self._path:
            raise OptionError(f"{os.fspath(path)} is the input, and would be overwritten: choose another output")

    def _job(self, call: str, task: str, allowed: Iterable[str], options: Mapping[str, object]) -> _native.Job:
        return _options.job(call, task, allowed, {**self._limits, **options})


def _meshes(job: _native.Job, plan: _native.Plan) -> Iterator[Mesh]:
    offset = plan.offset()
    for event in job.stream(plan):
        if isinstance(event, str):
            warnings.warn(ModelWarning(event), stacklevel=2)
            continue
        described = event.pop("parts")
        ends = accumulate(count for count, _, _ in described)
        parts = (
            Part(slice(end - count, end), tuple(colour), is_closed)
            for end, (count, colour, is_closed) in zip(ends, described)
        )
        yield Mesh(**event, parts=tuple(parts), offset=offset)


def _row(element: dict[str, Any]) -> dict[str, Any]:
    """An element of the JSON report, with one plain value for each key."""
    row = {}
    for key, value in element.items():
        name = re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), key)
        if name.endswith("stations"):
            stem = name.removesuffix("s")
            row[f"{stem}_start"], row[f"{stem}_end"] = value or (None, None)
        elif name == "diagnostics":
            row[name] = " | ".join(f"{found['severity']}[{found['rule']}]: {found['message']}" for found in value)
        else:
            row[name] = value
    return row


def _with_findings(error: ModelError, plan: _native.Plan) -> ModelError:
    """Where there is nothing to write, the plan's findings tell why."""
    return ModelError(str(error), [*error.diagnostics, *parse_diagnostics(plan.diagnostics())])


def _warn_of_findings(plan: _native.Plan, notices: Iterable[str] = ()) -> None:
    for notice in notices:
        warnings.warn(ModelWarning(notice), stacklevel=_USERS_FRAME)
    findings = parse_diagnostics(plan.diagnostics())
    if not findings:
        return
    incomplete = set(plan.incomplete())
    losses = [found for found in findings if found.global_id in incomplete or found.severity == "error"]
    heading = f"elements without a whole mesh: {len(incomplete)}; " if incomplete else ""
    quoted = "".join(f"\n  {found}" for found in (losses or findings)[:_QUOTED_FINDINGS])
    message = f"{heading}findings: {len(findings)}, which check() lists{quoted}"
    warnings.warn((IncompleteWarning if losses else ModelWarning)(message, findings), stacklevel=_USERS_FRAME)
