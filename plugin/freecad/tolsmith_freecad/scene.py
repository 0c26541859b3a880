"""What to draw over the model for a result, a scan's finding, an entry or a free part."""
from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import FreeCAD as App

from . import phrases
from .assembly import Assembly
from .faces import Pick, picks_at, point_on
from .study import Json

MEASURED, FREE, CHOSEN = (phrases.PALETTE[key] for key in ("requirement", "fault", "fixed"))
MOST_LABELS = 12  # beyond which fixed dimensions and those of rivals are shown only when chosen


@dataclass
class Mark:
    """Coloured faces, with a label if it has a title."""

    colour: str
    shapes: list[Any]
    title: str = ""
    value: str = ""
    points: list[Any] = field(default_factory=list)  # a dimension's two ends, or where the label points to
    is_dimension: bool = False
    dimmed: bool = False


def _dimension_mark(dimension: Json, is_rival: bool, result: Json, assembly: Assembly) -> Mark:
    """A zone has a leader to its faces, since it spans no distance."""
    scale = 25.4 if result["units"] == "inch" else 1
    place, is_zone = dimension["placement"], "zone" in dimension
    faces = assembly.by_name[place["instance"]].solid.Faces
    shown = [faces[n - 1] for n in place["from_faces"] + place["to_faces"] * (not is_zone) if n <= len(faces)]
    is_setting = dimension["kind"] == "setting"  # such as a screw that is not modelled, and so no size of that part
    bought = dimension["fixed"] and dimension["kind"] != "play" and dimension.get("source") != "fit"
    title = (dimension["part"] + (f", {dimension['label']}" if is_setting else ", bought" * bought)
             + ", assumed" * (dimension["assumed"] and dimension["fixed"]) + ", rival" * is_rival)
    ends = [point_on(shown[0])] * 2 if is_zone else [App.Vector(*place[end]) * scale for end in ("start", "end")]
    return Mark(dimension["shown"]["colour"], shown, title, dimension["shown"]["callout"], ends, not is_zone)


def _datum_marks(dimensions: list[Json], result: Json, assembly: Assembly) -> list[Mark]:
    used = {(each["part"], letter): each["placement"]["instance"]
            for each in dimensions for letter in each.get("frame", {}).get("datums", [])}
    marks = []
    for datum in result.get("datums", []):
        if instance := used.get((datum["part"], datum["letter"])):
            faces = [assembly.by_name[instance].solid.Faces[n - 1] for n in datum["faces"]]
            marks.append(Mark(CHOSEN, faces, f"{datum['part']}, datum", datum["letter"], [point_on(faces[0])] * 2))
    return marks


def chain_marks(result: Json, requirement: Json, assembly: Assembly, chosen: str = "") -> list[Mark]:
    """A requirement and its dimensions. If one is `chosen` by its id, the others step back."""
    scale = 25.4 if result["units"] == "inch" else 1
    links = {link["dimension"]: link for link in phrases.links_of(requirement)}
    dimensions = [each for each in result["dimensions"] if each["id"] in links]
    if len(dimensions) > MOST_LABELS:
        dimensions = [each for each in dimensions if each["id"] == chosen or (
            links[each["id"]]["shown"]["share"] != "rival" and (each.get("source") == "fit" or not each["fixed"]))]
    marks = [replace(_dimension_mark(each, links[each["id"]]["shown"]["share"] == "rival", result, assembly),
                     dimmed=chosen not in ("", each["id"])) for each in dimensions]
    marks += _datum_marks([each for each in dimensions if chosen in ("", each["id"])], result, assembly)
    ends = [App.Vector(*requirement[end]) * scale for end in ("from", "to")]
    return marks + [Mark(result["palette"]["requirement"], [], requirement["name"], requirement["shown"]["stack"], ends,
                         dimmed=bool(chosen))]


def rival_marks(result: Json, requirement: Json, number: int, assembly: Assembly) -> list[Mark]:
    """The path of one rival alone."""
    chain = requirement["rivals"][number]["chain"]
    return chain_marks(result, {**requirement, "chain": chain, "rivals": [], "shown": {"stack": f"rival {number + 1}"}},
                       assembly)


def pick_marks(picks: list[Pick], title: str, value: str) -> list[Mark]:
    ends = [picks[0].point, picks[-1].point] if picks else []
    return [Mark(MEASURED, [pick.face for pick in picks], title if picks else "", value, ends)]


def finding_marks(finding: Json, scan: Json, assembly: Assembly) -> list[Mark]:
    scale = 25.4 if scan["units"] == "inch" else 1
    picks = [pick for end in ("from", "to")
             for pick in picks_at(assembly, App.Vector(*finding[end]) * scale, finding[end + "_part"])]
    return pick_marks(picks, finding["name"], f"{phrases.figure(finding['nominal'])} {scan['units']}")


def instance_marks(names: list[str], assembly: Assembly, colour: str) -> list[Mark]:
    return [Mark(colour, [assembly.by_name[name].solid]) for name in names if name in assembly.by_name]
