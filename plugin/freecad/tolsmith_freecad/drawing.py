"""A TechDraw page for each part, with its allocated tolerances.

A size is a TechDraw dimension on vertices or edges of the view, and is kept only if TechDraw measures the nominal
there. Frames, datums and what cannot be tied so are balloons.
"""
from __future__ import annotations

import cmath
import itertools
import math
import time
from pathlib import Path
from typing import Any, Iterator

import FreeCAD as App

from . import drawn
from .assembly import Assembly, Part
from .study import Json, Problem
from .views import Callout, View, views_for

SHEET = complex(420, 297)  # mm
NOTE_HEIGHT, MARGIN, STEP = 45, 38, 11  # under the views; round each; between dimension lines
FILLED_ARROW, FILLED_TRIANGLE = 0, 6  # their names differ between versions
FAR = 1e8
SCALES = (10, 5, 2, 1, 1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100)


def _source(document: Any, part: Part) -> Any:
    """A copy, so that no edit pairs a new size with an old tolerance. FreeCAD 1.0.0 could not undo a link either."""
    source = drawn.add(document, "Part::Feature", "DrawnPart", part.key)
    source.Label, source.Shape, source.Visibility = f"{part.name}, as drawn", part.solid.copy(), False
    return source


def _callouts(part: Part, solid: Any, result: Json, assembly: Assembly) -> list[Callout]:
    faces, callouts = solid.Faces, []
    for key, entry in drawn.entries(result, part).items():
        if "letter" in entry:
            callouts.append(Callout(key, entry, [[faces[n - 1] for n in entry["faces"]]], [App.Vector()]))
            continue
        place = entry["placement"]
        into = assembly.by_name[place["instance"]].solid.Placement.inverse()
        sides = ("from_faces",) if key.startswith("frame") else ("from_faces", "to_faces")
        callouts.append(Callout(key, entry, [[faces[n - 1] for n in place[side]] for side in sides], [
            into.multVec(App.Vector(*place[end]) * drawn.millimetres(entry)) for end in ("start", "end")]))
    return callouts


def _vertices(view: Any) -> list[complex]:
    """By number. FreeCAD 0.20 cannot count them, and crashes past the last, so one far away is put at the end."""
    if hasattr(view, "getVisibleVertexes"):
        count = len(view.getVisibleVertexes()) + len(view.getHiddenVertexes())
        return [complex(each.X, each.Y) for each in map(view.getVertexByIndex, range(count))]
    last = view.makeCosmeticVertex(App.Vector(FAR, 0, 0))
    spots = (complex(each.X, each.Y) for each in map(view.getVertexByIndex, itertools.count()))
    found = list(itertools.takewhile(lambda at: abs(at) < FAR / 100, spots))
    view.removeCosmeticVertex(last)
    return found


class _Drafter:
    """Puts the callouts on one view. Its coordinates are the part's millimetres, from the view's middle."""

    def __init__(self, page: Any, drawn_view: Any, view: View, solid: Any) -> None:
        self._page, self._drawn, self._view = page, drawn_view, view
        low, high = view.box([solid])
        self._middle, self._half = (low + high) / 2, (high - low) / 2
        self._slack = 0.004 * abs(high - low)  # TechDraw finds the middle from a mesh
        edges = list(map(drawn_view.getEdgeByIndex,
                         range(len(drawn_view.getVisibleEdges()) + len(drawn_view.getHiddenEdges()))))
        # Each with its points. A hidden edge has no vertices.
        self._geometry = {f"Vertex{index}": [at] for index, at in enumerate(_vertices(drawn_view))}
        self._geometry.update({f"Edge{index}": [complex(each.x, each.y) for each in edge.discretize(5)]
                               for index, edge in enumerate(edges) if edge.Length > 1e-6})
        self._circles = [(index, complex(edge.Curve.Center.x, edge.Curve.Center.y), edge.Curve.Radius)
                         for index, edge in enumerate(edges) if type(edge.Curve).__name__ == "Circle"]
        self._used = {"DistanceX": 0, "DistanceY": 0, "Diameter": 0}
        self._balloons: list[complex] = []

    def _level_with(self, point: Any, faces: list[Any], across: complex) -> list[tuple[float, str, complex]]:
        """The vertices and edges at `point`'s level and within the faces: how far off each is, its name and a point."""
        slack = self._slack * (1 + 1j)
        low, high = (corner - self._middle + room for corner, room in zip(self._view.box(faces), (-slack, slack)))
        level = self._view.project(point) - self._middle
        return [(off, name, spots[0]) for name, spots in self._geometry.items()
                if (off := abs(((spots[0] - level) / across).real)) < self._slack
                and all(abs(((at - spots[0]) / across).real) < 1e-5 for at in spots)
                and any(low.real < at.real < high.real and low.imag < at.imag < high.imag for at in spots)]

    def _distance(self, callout: Callout, nominal: float) -> tuple[str, list[str], complex] | None:
        """Vertices are better than edges, and those near the dimension line better than others."""
        flat = abs(callout.along.dot(self._view.right)) > 0.5
        kind, across, outwards = ("DistanceX", 1 + 0j, -1j) if flat else ("DistanceY", 1j, -1 + 0j)
        first, second = (self._level_with(point, faces, across) for point, faces in zip(callout.points, callout.ends))
        pairs = [(round(off + other, 3), (a + b).count("Edge"), -((at + to) / outwards).real, a, b)
                 for off, a, at in first for other, b, to in second
                 if abs(abs(((at - to) / across).real) - nominal) < 1e-4]
        if not pairs:
            return None
        names = sorted(min(pairs)[3:], reverse=True)
        out = (self._half.imag if flat else self._half.real) * self._drawn.Scale + STEP * (self._used[kind] + 1.2)
        middle = (sum(self._geometry[name][0] for name in names) / 2 / across).real * self._drawn.Scale
        if nominal * self._drawn.Scale < 30:  # too little room for the text
            middle += nominal * self._drawn.Scale / 2 + 22
        return kind, names, middle * across + out * outwards

    def _diameter(self, callout: Callout, nominal: float) -> tuple[str, list[str], complex] | None:
        centre = self._view.project((callout.points[0] + callout.points[1]) / 2) - self._middle
        for index, at, radius in self._circles:
            if abs(2 * radius - nominal) < 1e-4 and abs(at - centre) < self._slack:
                out = at if abs(at) > radius else cmath.rect(1, -0.4 - 0.5 * self._used["Diameter"])
                place = out / abs(out) * (abs(self._half) * self._drawn.Scale + 16)
                return "Diameter", [f"Edge{index}"], place
        return None

    def _dimension(self, callout: Callout) -> bool:
        nominal = abs(callout.entry["nominal"]) * drawn.millimetres(callout.entry)
        found = (self._diameter(callout, nominal) if callout.entry["kind"] == "diameter" else
                 self._distance(callout, nominal) if callout.along is not None else None)
        if found is None or "gauge_diameter" in callout.entry["placement"]:
            return False
        dimension = drawn.add(self._page.Document, "TechDraw::DrawViewDimension", "Dimension", callout.key)
        dimension.Type, dimension.References2D = found[0], [(self._drawn, name) for name in found[1]]
        self._page.addView(dimension)
        dimension.recompute()
        if abs(dimension.getRawValue() - nominal) > 1e-4:
            self._page.Document.removeObject(dimension.Name)
            return False
        dimension.X, dimension.Y = found[2].real, found[2].imag
        self._used[found[0]] += 1
        return True

    def _balloon(self, callout: Callout) -> None:
        balloon = drawn.add(self._page.Document, "TechDraw::DrawViewBalloon", "Balloon", callout.key)
        balloon.SourceView = self._drawn
        word = callout.key.split()[0]
        balloon.BubbleShape = {"frame": "Rectangle", "datum": "Square"}.get(word, "None")
        balloon.EndType = FILLED_TRIANGLE if word == "datum" else FILLED_ARROW
        spot, out = self._view.leader_for(callout.ends[0], 1j if word == "datum" else 1 + 1j)
        spot -= self._middle
        edge = min((half - math.copysign(1, way) * at) / abs(way) for half, at, way in (
            (self._half.real, spot.real, out.real), (self._half.imag, spot.imag, out.imag)) if abs(way) > 1e-6)
        place = spot + out * (edge + (14 if word == "datum" else 50 if abs(out.real) > 0.9 else 16) / self._drawn.Scale)
        while any(abs(apart.imag) < STEP and abs(apart.real) < 45
                  for apart in ((place - other) * self._drawn.Scale for other in self._balloons)):
            place += 1j * math.copysign(STEP / 2, place.imag) / self._drawn.Scale
        self._balloons.append(place)
        self._page.addView(balloon)
        balloon.OriginX, balloon.OriginY, balloon.X, balloon.Y = spot.real, spot.imag, place.real, place.imag

    def add(self, callout: Callout) -> None:
        if not callout.key.startswith("size") or not self._dimension(callout):
            self._balloon(callout)


def _add_views(page: Any, source: Any, views: list[View]) -> list[Any]:
    columns = math.ceil(math.sqrt(len(views)))
    cell = complex(SHEET.real / columns, (SHEET.imag - NOTE_HEIGHT) / math.ceil(len(views) / columns))
    sizes = [high - low for low, high in (view.box([source.Shape]) for view in views)]
    room = complex(max(cell.real - 2.6 * MARGIN, 20), max(cell.imag - 2.2 * MARGIN, 20))
    fullest = max(max(size.real / room.real, size.imag / room.imag) for size in sizes)
    page.Scale = next((scale for scale in SCALES if scale * fullest < 1), SCALES[-1])
    made = []
    for index, view in enumerate(views):
        each = page.Document.addObject("TechDraw::DrawViewPart", "View")
        page.addView(each)
        each.Direction, each.XDirection, each.HardHidden = view.towards, view.right, True
        each.ScaleType, each.Scale = "Custom", page.Scale
        each.Source = [source]
        each.X, each.Y = cell.real * (index % columns + 0.5), SHEET.imag - cell.imag * (index // columns + 0.5)
        each.ViewObject.HiddenWidth = 0.18
        made.append(each)
    return made


def _page(document: Any, part: Part, result: Json, assembly: Assembly) -> Iterator[None]:
    source = _source(document, part)
    solid = source.Shape
    page = drawn.add(document, "TechDraw::DrawPage", "Page", "")
    page.Label = f"{part.name}, drawing"
    template = document.addObject("TechDraw::DrawSVGTemplate", "Template")
    template.Template = str(Path(App.getResourceDir()) / "Mod/TechDraw/Templates/A3_Landscape_blank.svg")
    page.Template, page.KeepUpdated = template, True
    note = drawn.add(document, "TechDraw::DrawViewAnnotation", "Note", "note")
    page.addView(note)
    note.TextSize, note.X, note.Y = 4, SHEET.real / 2, NOTE_HEIGHT / 2
    drawn.write_page(page, None, result)  # in case this is cancelled
    views = views_for(_callouts(part, solid, result, assembly))
    made = _add_views(page, source, views)
    document.recompute()
    deadline = time.monotonic() + 120
    while not all(each.getVisibleEdges() for each in made):  # FreeCAD 1 projects on another thread
        if time.monotonic() > deadline:
            raise Problem(f"TechDraw does not project “{part.name}”. See that Preferences > TechDraw > Update With 3D "
                          "is on, and try Part > Check geometry.")
        yield None
    for each, view in zip(made, views):
        drafter = _Drafter(page, each, view, solid)
        for callout in sorted(view.callouts, key=lambda own: float(own.entry.get("nominal", 0))):
            drafter.add(callout)
    page.TolsmithDrawing, page.Label = drawn.page_key(part, result), f"{part.name}, drawing"
    drawn.write_page(page, part, result)
    document.recompute()


def add_pages(document: Any, result: Json, assembly: Assembly) -> Iterator[float]:
    """For each part that has tolerances and no page that is up to date. Yields the fraction that is done."""
    present = {page.TolsmithDrawing for page in drawn.pages(document)}
    parts = [part for part in assembly.parts if drawn.entries(result, part)]
    if not parts:
        raise Problem("No part has a tolerance to draw: all that are in the chains are bought.")
    if drawn.unit() is None:
        raise Problem("TechDraw would round the tolerances in FreeCAD's present unit system. Choose one in mm or in "
                      "decimal inches, in the preferences.")
    document.openTransaction("Make drawings")
    try:
        for done, part in enumerate(parts):
            yield done / len(parts)
            if drawn.page_key(part, result) not in present:
                yield from (done / len(parts) for _ in _page(document, part, result, assembly))
    finally:
        if document in App.listDocuments().values():
            document.commitTransaction()
