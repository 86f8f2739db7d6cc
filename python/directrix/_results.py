"""What a model's methods return."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Colour = tuple[float, float, float, float]


@dataclass(frozen=True)
class Part:
    """One solid or surface of an element."""

    triangles: slice
    """Its rows of `Mesh.triangles`."""
    colour: Colour
    """sRGB and opacity, each from 0 to 1."""
    is_closed: bool
    """Whether it encloses a volume."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """The mesh of one element. Its arrays are its own, and stay valid however long it is kept."""

    global_id: str
    ifc_type: str
    """Such as `IfcCourse`."""
    name: str | None
    step_id: int
    vertices: NDArray[np.float64] = field(repr=False)
    """(n, 3) project coordinates in metres, Z up, less `offset`. Where faces meet, positions are equal to the bit."""
    normals: NDArray[np.float32] = field(repr=False)
    """(n, 3) unit vectors. A position is repeated for each normal that it has."""
    triangles: NDArray[np.uint32] = field(repr=False)
    """(m, 3) rows of `vertices`, anticlockwise seen from outside."""
    parts: tuple[Part, ...] = field(repr=False)
    offset: tuple[float, float, float] = field(repr=False)
    """Metres that `center` or `origin` took off the vertices."""

    @property
    def colours(self) -> NDArray[np.float32]:
        """(m, 4) sRGB and opacity of each triangle, from 0 to 1."""
        colours = np.empty((len(self.triangles), 4), np.float32)
        for part in self.parts:
            colours[part.triangles] = part.colour
        return colours


@dataclass(frozen=True)
class Picture:
    """A drawing, which a notebook shows as it is."""

    data: bytes = field(repr=False)
    format: Literal["png", "svg"]

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None
