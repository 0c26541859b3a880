"""Which views of a part show its dimensions and frames, and where in a view their faces lie."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import FreeCAD as App

from .faces import surface_of
from .study import Json

AXES = [App.Vector(0, -1, 0), App.Vector(0, 0, 1), App.Vector(1, 0, 0)]


@dataclass
class Callout:
    """A dimension, a frame or a datum, in the coordinates of the part's drawing."""

    key: str
    entry: Json  # of the result's `dimensions` or `datums`
    ends: list[list[Any]]  # the faces at each end; one end for a frame or a datum
    points: list[Any]

    @property
    def along(self) -> Any:
        """The direction in which a distance is measured."""
        span = self.points[-1] - self.points[0]
        is_distance = len(self.ends) == 2 and self.entry["kind"] != "diameter" and span.Length > 1e-6
        return span.normalize() if is_distance else None

    @property
    def axis(self) -> Any:
        """Of its first cylinder."""
        return next((face.Surface.Axis for end in self.ends for face in end if surface_of(face) == "Cylinder"), None)


def _square(a: Any, b: Any) -> bool:
    return bool(abs(a.dot(b)) < 1e-6)


def _parallel(a: Any, b: Any) -> bool:
    return bool(a.cross(b).Length < 1e-6)


@dataclass
class View:
    towards: Any  # the eye
    right: Any
    callouts: list[Callout] = field(default_factory=list)

    def project(self, point: Any) -> complex:
        return complex(point.dot(self.right), point.dot(self.towards.cross(self.right)))

    def box(self, shapes: list[Any]) -> tuple[complex, complex]:
        spots = [self.project(point) for shape in shapes for point in _points_of(shape)]
        return (complex(min(at.real for at in spots), min(at.imag for at in spots)),
                complex(max(at.real for at in spots), max(at.imag for at in spots)))

    def shows(self, callout: Callout) -> bool:
        along, axis, face = callout.along, callout.axis, callout.ends[0][0]
        if along is not None:
            upright = _square(along, self.towards) and (_square(along, self.right) or _parallel(along, self.right))
            return upright and (axis is None or not _square(axis, along) or _parallel(axis, self.towards))
        if axis is not None:
            return _parallel(axis, self.towards)
        return surface_of(face) != "Plane" or _square(face.Surface.Axis, self.towards)

    def leader_for(self, faces: list[Any], side: complex) -> tuple[complex, complex]:
        """Where a leader touches the faces, and the way out from there: on round ones, towards `side`."""
        if surface_of(faces[0]) == "Plane":
            low, high = self.box([max(faces, key=lambda face: float(face.Area))])
            return low + 0.92 * (high - low), self.project(faces[0].normalAt(0, 0))
        spots = [self.project(point) for face in faces for point in _points_of(face)]
        return max(spots, key=lambda at: (at / side).real), side / abs(side)


def _points_of(shape: Any) -> list[Any]:
    """FreeCAD 0.20's optimalBoundingBox crashes."""
    return list(shape.copy(False, False).tessellate(0.001 * shape.BoundBox.DiagonalLength)[0])


def _view_for(callout: Callout) -> View:
    along, axis, face = callout.along, callout.axis, callout.ends[0][0]
    if along is None and axis is not None:
        return View(axis, _across(axis))
    right = along if along is not None else face.Surface.Axis if surface_of(face) == "Plane" else AXES[2]
    return View(axis if axis is not None and _square(axis, right) else _across(right), right)


def _across(direction: Any) -> Any:
    nearest = min(AXES, key=lambda each: round(abs(float(each.dot(direction))), 3))
    return (nearest - direction * nearest.dot(direction)).normalize()


def views_for(callouts: list[Callout]) -> list[View]:
    """Distances choose first, since they are the most particular."""
    views: list[View] = []
    for callout in sorted(callouts, key=lambda each: each.along is None):
        view = next((each for each in views if each.shows(callout)), None)
        if view is None:
            view = _view_for(callout)
            views.append(view)
        view.callouts.append(callout)
    return views
