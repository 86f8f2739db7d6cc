"""Watertight meshes of IFC road, rail and bridge models, within a stated tolerance.

>>> import directrix
>>> model = directrix.open("road.ifc")
>>> for mesh in model.meshes(tolerance=0.005):
...     print(mesh.global_id, len(mesh.triangles))
>>> model.write("road.glb", compress=True)

Every option is the command line's flag of the same name, with underscores for its dashes.
"""

from ._errors import (
    DeviceError,
    Diagnostic,
    Error,
    IncompleteWarning,
    InternalError,
    ModelError,
    ModelWarning,
    OptionError,
)
from ._model import Model, adapters, open
from ._native import VERSION as __version__
from ._results import Mesh, Part, Picture

__all__ = [
    "DeviceError",
    "Diagnostic",
    "Error",
    "IncompleteWarning",
    "InternalError",
    "Mesh",
    "Model",
    "ModelError",
    "ModelWarning",
    "OptionError",
    "Part",
    "Picture",
    "__version__",
    "adapters",
    "open",
]
