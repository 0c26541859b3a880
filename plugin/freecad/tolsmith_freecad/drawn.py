"""The figures and words on the TechDraw pages, which follow each new result. Where things stand is left alone."""
from __future__ import annotations

from typing import Any

import FreeCAD as App
from PySide import QtGui

from .assembly import Assembly, Part, digest
from .document import HIDDEN_OUTPUT
from .study import Json

OUTDATED = "OUTDATED"
SCHEMA_UNITS = {0: "mm", 2: "inches", 3: "inches", 6: "mm", 8: "mm"}


def _is_clipped(family: str) -> bool:
    """TechDraw cuts the tops off the figures of Debian 13's osifont, so that a 7 reads as a stroke."""
    metrics = QtGui.QFontMetrics(QtGui.QFont(family, 100))
    return bool(metrics.ascent() < 1.1 * metrics.capHeight())


def add(document: Any, kind: str, name: str, key: str) -> Any:
    """An object that is known again by its `TolsmithDrawing`, which documents store."""
    obj = document.addObject(kind, name)
    obj.addProperty("App::PropertyString", "TolsmithDrawing", "Tolsmith", "What it shows", HIDDEN_OUTPUT)
    obj.TolsmithDrawing = key
    for holder in (obj, obj.ViewObject):
        if hasattr(holder, "Font") and _is_clipped(holder.Font):
            holder.Font = QtGui.QApplication.font().family()
    return obj


def pages(document: Any) -> list[Any]:
    return [obj for obj in document.Objects if obj.TypeId == "TechDraw::DrawPage" and hasattr(obj, "TolsmithDrawing")]


def millimetres(dimension: Json) -> float:
    return 25.4 if dimension["unit"].startswith("in") else 1.0


def entries(result: Json, part: Part) -> dict[str, Json]:
    """What goes on a part's page, as in the annotated model: each size, frame and datum by a key."""
    found = {}
    for each in result["dimensions"]:
        if each["part"] != part.name or "placement" not in each or each["kind"] in ("play", "setting", "angle"):
            continue
        if each["fixed"] and each.get("source") != "fit":
            continue
        found[f"{'frame' if 'zone' in each else 'size'} {each['id']}"] = each
    letters = {letter for each in found.values() for letter in each.get("frame", {}).get("datums", [])}
    found.update({f"datum {each['letter']} {each['faces']}": each for each in result.get("datums", [])
                  if each["part"] == part.name and each["letter"] in letters})
    return found


def page_key(part: Part, result: Json) -> str:
    return digest((part.key, part.geometry, sorted(entries(result, part))))


def unit() -> str | None:
    """In which TechDraw shows sizes, if it is one that suits."""
    return SCHEMA_UNITS.get(App.Units.getSchema())


def _places(entry: Json) -> str:
    count = int(entry["placement"].get("count", 1))
    return f"{count}× " * (count > 1)


def _write_dimension(dimension: Any, entry: Json) -> None:
    """Significant figures hold in whatever unit TechDraw shows them."""
    lower, upper = (entry[key] * millimetres(entry) for key in ("lower", "upper"))
    diameter, iso_class = "⌀" * (entry["kind"] == "diameter"), f" {entry.get('class', '')}".rstrip()
    dimension.FormatSpec = f"{_places(entry)}{diameter}%.6g{iso_class}"
    dimension.EqualTolerance = lower == -upper
    dimension.FormatSpecOverTolerance, dimension.FormatSpecUnderTolerance = (
        "%+.4g" if value else "%.4g" for value in (upper, lower))
    dimension.OverTolerance, dimension.UnderTolerance = upper, lower


def _balloon_text(entry: Json) -> str:
    if "letter" in entry:
        return str(entry["letter"])
    if "zone" in entry:
        return str(entry["frame"]["text"])
    return f"{entry['shown']['callout']} {entry['unit']}, {entry['label']}"


def _note(page: Any, part: Part | None, result: Json) -> list[str]:
    if part is None:
        return [f"{OUTDATED}: the model, the study or the unit system has changed.",
                "Do not make parts from this page."]
    keyed, present = entries(result, part), {getattr(obj, "TolsmithDrawing", "") for obj in page.Views}
    own = [each for each in keyed.values() if "id" in each]
    scales = {obj.Scale for obj in page.Views if obj.TypeId == "TechDraw::DrawViewPart"}
    scale = "".join(f" Scale {each:g}:1." if each >= 1 else f" Scale 1:{1 / each:g}." for each in scales)
    material = "".join(sorted({f", {each['material']}" for each in own if "material" in each})[:1])
    frames = f" Frames are in {result['units']}." * any("zone" in each for each in own)
    lines = [f"{part.name}{material}.{scale * (len(scales) == 1)} Sizes are in {unit()}.{frames}",
             "Only the tolerances that the study's requirements need are shown."]
    lines += [f"The frame {each['frame']['text'].replace('|', ' ')} holds in {each['placement']['count']} places."
              for each in own if "zone" in each and _places(each)]
    lines += [f"Not on the views, but needed: {_balloon_text(each)}." for key, each in keyed.items()
              if key not in present]
    return lines + ["These rest on ASSUMED tolerances. Confirm those before making the part."] * any(
        each["assumed"] for each in own)


def write_page(page: Any, part: Part | None, result: Json) -> None:
    """With no part, it says that the page is outdated."""
    own = entries(result, part) if part else {}
    page.Label = f"{OUTDATED} " * (part is None) + page.Label.replace(f"{OUTDATED} ", "")
    for obj in page.Views:
        key = getattr(obj, "TolsmithDrawing", "")
        if key == "note":
            obj.Text = _note(page, part, result)
        elif key in own and obj.TypeId == "TechDraw::DrawViewDimension":
            _write_dimension(obj, own[key])
        elif key in own:
            obj.Text = _balloon_text(own[key])
        if key:
            obj.recompute()


def _says_so(page: Any, part: Part | None, result: Json) -> bool:
    notes = [obj.Text for obj in page.Views if getattr(obj, "TolsmithDrawing", "") == "note"]
    return (OUTDATED in page.Label) == (part is None) and all(text == _note(page, part, result) for text in notes)


def follow(document: Any, result: Json, assembly: Assembly, is_new: bool = True) -> None:
    """An empty result outdates every page. Unless it `is_new`, a page that says what it should is left untouched."""
    own = pages(document)
    parts = {page_key(part, result): part for part in assembly.parts} if own and result and unit() else {}
    for page in own:
        part = parts.get(page.TolsmithDrawing)
        if is_new or not _says_so(page, part, result):
            write_page(page, part, result)
