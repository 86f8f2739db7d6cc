"""Findings about a model, and the exceptions and warnings that carry them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self


@dataclass(frozen=True)
class Diagnostic:
    """One finding about a model. docs/diagnostics.md explains each rule."""

    rule: str
    """The rule's name, such as `PositionsIncreasing`."""
    severity: Literal["error", "warning"]
    message: str
    """What was found, and what was done about it."""
    help: str
    """What to change."""
    entity: int | None
    """The STEP id of the record at fault."""
    line: int | None
    """The line of that record, from 1."""
    record: str | None
    """Its text, clipped when long."""
    global_id: str | None
    """The element that it affects."""
    name: str | None
    """That element's name."""
    station: float | None
    """Metres along the directrix."""

    def __str__(self) -> str:
        places = [self.global_id, self.line and f"line {self.line}"]
        where = ", ".join(place for place in places if place)
        return f"{self.severity}[{self.rule}]: {self.message}" + (f" ({where})" if where else "")


def parse_diagnostics(text: str) -> list[Diagnostic]:
    """Diagnostics from the JSON that the native part gives."""
    alike = ("rule", "severity", "message", "help", "entity", "line", "record", "name", "station")
    return [Diagnostic(global_id=found["globalId"], **{key: found[key] for key in alike}) for found in json.loads(text)]


class _WithDiagnostics(Exception):
    diagnostics: tuple[Diagnostic, ...]
    """The findings behind it. There are none where the model is not the cause."""

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = tuple(diagnostics)


class Error(_WithDiagnostics):
    """Why a call gave no result. A file that cannot be read or written raises `OSError` instead."""

    @classmethod
    def _from_native(cls, message: str, diagnostics: str) -> Self:
        return cls(message, parse_diagnostics(diagnostics))


class ModelError(Error):
    """The input is not an IFC model, is past a limit, or has nothing to mesh."""


class OptionError(Error, ValueError):
    """An option is unknown, is out of range, or does not suit the model."""


class DeviceError(Error):
    """There is no usable GPU, or it failed."""


class InternalError(Error):
    """A bug in Directrix. The interpreter, and the model, can still be used."""


class ModelWarning(_WithDiagnostics, UserWarning):
    """There is a result, but something was assumed or deserves a look."""


class IncompleteWarning(ModelWarning):
    """The file has errors, or some elements have no mesh or only part of one."""
