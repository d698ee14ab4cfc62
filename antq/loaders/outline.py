"""A shape from its description, such as ``plate:100x50mm``, from a mesh file, or from arrays."""

import io
import os
import re
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from antq.errors import AntqError, import_extra
from antq.loaders.load import naming
from antq.mesh import MOST_TRIANGLES, Mesh, Outline
from antq.units import parse_lengths, parse_quantity

Shape: TypeAlias = str | os.PathLike[str] | tuple[Any, Any]

BUILT_IN = {
    "plate": "AxB",
    "disc": "D",
    "sphere": "D",
    "box": "AxBxC",
    "cylinder": "DxL",
    "spheroid": "DxL",
}
_READERS = {".stl": "stl", ".obj": "obj", ".msh": "gmsh"}
_MOST_BYTES = 8 * 2**20
_MOST_ASPECT = 1000
_CORNERS = {"triangle": 3, "quad": 4, "polygon": None}


def is_shape(model: object) -> bool:
    """Whether this names a surface, and so is not a NEC deck."""
    if isinstance(model, str | os.PathLike):
        return Path(model).suffix.lower() in _READERS or _kind(os.fspath(model)) in BUILT_IN
    return isinstance(model, tuple)


def load_outline(shape: Shape, mesh_unit: str | None = None) -> Outline:
    """Arrays are (vertices, triangles), in metres unless ``mesh_unit`` says otherwise."""
    if isinstance(shape, tuple):
        with naming("<mesh>"):
            return Outline("<mesh>", "mesh", mesh=_checked(*shape, _metres(mesh_unit)))
    name = os.fspath(shape)
    with naming(name):
        if reader := _READERS.get(Path(name).suffix.lower()):
            mesh = _checked(*_read(Path(name), reader), _metres(mesh_unit))
            return Outline(name, "mesh", mesh=mesh, in_metres=mesh_unit is not None)
        if mesh_unit is not None:
            raise AntqError("--mesh-unit is for a mesh file; write sizes as in plate:100x50mm")
        return _built_in(name)


def _kind(text: str) -> str:
    kind = text.partition(":")[0].strip().lower()
    return "disc" if kind == "disk" else kind


def _built_in(text: str) -> Outline:
    kind, given = _kind(text), text.partition(":")[2]
    if kind not in BUILT_IN:
        known = ", ".join(f"{name}:{form}" for name, form in BUILT_IN.items())
        raise AntqError(f"a shape is {known}, or a .stl, .obj or .msh file")
    if not given and BUILT_IN[kind] == "D":
        return Outline(text, kind, (1.0,), in_metres=False)
    parts = re.split("[xX*\u00d7]", given)
    if not given or len(parts) != len(BUILT_IN[kind].split("x")):
        raise AntqError(f"write it as {kind}:{BUILT_IN[kind]}, with a unit such as mm")
    sizes = parse_lengths(parts)
    if not 0 < max(sizes) <= _MOST_ASPECT * min(sizes):
        raise AntqError(f"its sizes must be positive, and within {_MOST_ASPECT} to 1 of each other")
    # Bare numbers are proportions: "100x50" is far likelier to mean millimetres than metres.
    return Outline(text, kind, sizes, in_metres=not given.strip()[-1].isdigit())


def _metres(unit: str | None) -> float:
    if unit is None:
        return 1.0
    try:
        return parse_quantity(f"1 {unit}", "m")
    except AntqError:
        raise AntqError(f"--mesh-unit must be a length's unit, such as mm, not {unit!r}") from None


def _read(path: Path, reader: str) -> tuple[Any, Any]:
    meshio = import_extra("meshio", extra="mesh", purpose="reading a mesh")
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise AntqError(f"it is over {_MOST_BYTES >> 20} MiB. {_COARSER}")
        # The reader prints its own remarks, and fails on a damaged file in many ways.
        quiet = warnings.catch_warnings(action="ignore")
        with quiet, redirect_stderr(io.StringIO()), redirect_stdout(io.StringIO()):
            data = getattr(meshio, reader).read(_faces_only(path) if reader == "obj" else path)
    except AntqError:
        raise
    except OSError as error:
        raise AntqError(f"cannot read it: {error.strerror}") from None
    except Exception:
        hint = ". From Gmsh, save it without Mesh.SaveAll, or as STL" * (reader == "gmsh")
        raise AntqError(f"it is damaged, or is not a {path.suffix.lower()} mesh{hint}") from None
    points, fans = np.asarray(data.points, dtype=float)[..., :3], [np.empty((0, 3), dtype=int)]
    for block in data.cells:
        if (kind := block.type.rstrip("0123456789")) in _CORNERS:
            faces = np.asarray(block.data, dtype=int)[:, : _CORNERS[kind]]
            fan = faces[:, [[0, k, k + 1] for k in range(1, faces.shape[1] - 1)]]
            if faces.shape[1] > 3:
                area = _checked(points, fan.reshape(-1, 3), 1).vector_area.reshape(fan.shape)
                turns = (area * area.sum(axis=1, keepdims=True)).sum(axis=2)
                if (turns < -1e-6 * turns.sum(axis=1, keepdims=True)).any():
                    raise AntqError("it has a face that is not convex: export it as triangles")
            fans.append(fan.reshape(-1, 3))
    return points, np.concatenate(fans)


def _faces_only(path: Path) -> io.StringIO:
    """The reader refuses normals that are not one to a vertex, and misreads relative indices."""
    kept, count = [], 0
    for line in path.read_text(encoding="utf-8-sig", errors="replace").splitlines():
        key, *values = line.partition("#")[0].split() or [""]
        if key == "v":
            count += 1
            kept.append(" ".join([key, *values[:3]]))
        elif key == "f":
            indices = (int(value.partition("/")[0]) for value in values)
            kept.append(" ".join([key, *(str(k + (count + 1) * (k < 0)) for k in indices)]))
    return io.StringIO("\n".join(kept))


_COARSER = f"The limit is {MOST_TRIANGLES:,} triangles: export it coarser, without small details"


def _checked(vertices: Any, triangles: Any, scale: float) -> Mesh:
    vertices, triangles = np.asarray(vertices, dtype=float), np.asarray(triangles)
    if not triangles.size:
        raise AntqError("it has no triangles: export the surface")
    if (
        vertices.shape[1:] != (3,)
        or triangles.shape[1:] != (3,)
        or triangles.dtype.kind not in "iu"
    ):
        raise AntqError("a mesh is vertices of three coordinates, and triangles of three indices")
    if len(triangles) > MOST_TRIANGLES:
        raise AntqError(f"it has {len(triangles):,} triangles. {_COARSER}")
    if triangles.min() < 0 or triangles.max() >= len(vertices):
        raise AntqError("a face names a vertex that is not in the file")
    if not (np.abs(vertices[triangles]) < 1e30).all():
        raise AntqError("a vertex is not a finite number")
    return Mesh(vertices * scale, triangles.astype(int))
