"""A mesh as an antenna, fed across a gap of no width."""

import numpy as np

from antq.arrays import Floats, Ints
from antq.errors import AntqError
from antq.fields.driven import Antenna
from antq.fields.geometry import enclosing_sphere, groups
from antq.fields.mesh_mending import mend
from antq.fields.mesh_refining import Refinement
from antq.fields.mesh_shapes import rectangle
from antq.fields.surfaces import outflow, surface_currents
from antq.mesh import MOST_UNKNOWNS, Mesh, Outline
from antq.units import format_quantity

_PER_WAVELENGTH = 12
# Of the radius: a vertex this near the gap is on it.
_ON_GAP = 1e-4


def plate_antenna(
    outline: Outline, feed: Floats, shortest_wavelength: float, unknowns: int | None
) -> Antenna:
    """The gap runs through ``feed``, square to the nearest free edge, from rim to rim."""
    if outline.mesh is None and outline.kind != "plate":
        raise AntqError("of the built-in shapes only a plate can be fed: give a mesh file")
    mesh, notes = mend(outline.mesh or rectangle(*outline.sizes))
    centre, radius = enclosing_sphere(mesh.vertices)
    _require_on(mesh, feed, radius)
    across = _direction(mesh, feed)
    work = Refinement(mesh)
    work.cut(feed, across, _ON_GAP * radius)
    work.refine(0, longest=shortest_wavelength / _PER_WAVELENGTH, most=MOST_UNKNOWNS)
    if (count := work.mesh.unknowns) > MOST_UNKNOWNS:
        raise AntqError(
            f"at the highest frequency it needs over {MOST_UNKNOWNS:,} unknowns: check "
            "--mesh-unit and the frequencies"
        )
    while (mesh := work.lined()).unknowns < 0.9 * (unknowns or 900):
        work.refine(1.05 * count + 1)
        count = work.mesh.unknowns
    if mesh.unknowns > MOST_UNKNOWNS:
        mesh = work.mesh
        notes.append("the mesh is too large to refine at its edges, so Q may be a few percent high")
    sides = _gap(mesh, feed, across, radius)
    ends = mesh.vertices[mesh.sides[sides]]
    width = float(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum())
    if width > radius / 4:
        notes.append(
            f"the gap is {format_quantity(width, 'm', 3)} across, so its capacitance, which "
            "depends on the mesh, counts in X and Q: feed a narrow neck"
        )
    flow = -outflow(mesh)[sides].sum(axis=0)
    if not flow.any():
        raise AntqError(
            "--feed is on a free edge, where no current crosses: move it onto the metal"
        )
    return Antenna(surface_currents(mesh), flow, centre, radius, notes=tuple(notes))


def _distances(ends: Floats, point: Floats) -> Floats:
    """From the point to each segment [segment, end, xyz]."""
    along, offset = ends[:, 1] - ends[:, 0], point - ends[:, 0]
    t = np.clip((offset * along).sum(axis=1) / (along**2).sum(axis=1), 0, 1)
    distance: Floats = np.linalg.norm(offset - t[:, None] * along, axis=1)
    return distance


def _require_on(mesh: Mesh, feed: Floats, radius: float) -> None:
    offset = mesh.corners - feed
    turn = (np.cross(offset, np.roll(offset, -1, axis=1)) * mesh.normal[:, None]).sum(axis=2)
    heights = np.abs((offset[:, 0] * mesh.normal).sum(axis=1))[(turn >= 0).all(axis=1)]
    distance = np.append(heights, _distances(mesh.vertices[mesh.sides], feed)).min()
    if distance > 0.005 * radius:
        raise AntqError(
            f"--feed is {format_quantity(distance, 'm', 3)} from the metal: give a point on it, "
            "with its unit, as in 0,5,0mm"
        )


def _direction(mesh: Mesh, feed: Floats) -> Floats:
    """The way that the current runs at the feed."""
    rim = mesh.vertices[mesh.sides[mesh.sharing == 1]]
    if not rim.size:
        raise AntqError("a closed surface has no edge to set the gap by: feed it through a strip")
    distance = _distances(rim, feed)
    nearest = rim[distance <= distance.min() * 1.001 + 1e-12 * distance.max()]
    along = nearest[:, 1] - nearest[:, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    if np.abs(along @ along[0]).min() < 0.7:
        raise AntqError(
            "--feed is as near to one edge as to another across it: move it along the strip"
        )
    direction: Floats = np.sign(along @ along[0]) @ along
    direction /= np.linalg.norm(direction)
    return direction


def _gap(mesh: Mesh, feed: Floats, across: Floats, radius: float) -> Ints:
    """The sides along the gap, of the triangles on one bank of it."""
    height = (mesh.vertices - feed) @ across
    lying = (np.abs(height[mesh.sides]) < _ON_GAP * radius).all(axis=1)
    apex = height[mesh.triangles.ravel()]
    sides = np.flatnonzero(lying & (np.abs(apex) >= _ON_GAP * radius))
    chain = groups(len(height), *mesh.sides[sides].T)[mesh.sides[sides, 0]]
    sides = sides[chain == chain[_distances(mesh.vertices[mesh.sides[sides]], feed).argmin()]]
    # At the foot of a strip on a plate, there is only one bank.
    bank: Ints = sides[apex[sides] > 0]
    return bank if bank.size else sides
