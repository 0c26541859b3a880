"""For each key of a study, a setting where it acts; and settings where a key has nothing to act on.

A study is one line of text here: "; " ends a line, and each "@place" takes the lines that a case puts there.
"""
import re
from typing import NamedTuple

from plates import Plates
from scenes import channel
from step import Circle, Instance, Solid, rectangle
from zone_cases import lever


def row(start: float) -> tuple[dict[str, Solid], list[Instance]]:
    """Two washers of 10 and a gear of 28, from x = start, in a channel of 50."""
    return ({"Frame": channel(50)[0], "Washer": Solid(rectangle(10, 20), 20), "Gear": Solid(rectangle(28, 24), 20)},
            [Instance("Frame"), *(Instance(part, (start + x, 5, 5)) for part, x in
                                  (("Washer", 0), ("Washer", 10), ("Gear", 20)))])


MODELS = {
    "row": row(0), "loose": row(0.005),
    "pin": ({"Plate": Solid(rectangle(100, 57), 10, (Circle(30, 25, 10.2),)), "Peg": Solid(Circle(0, 0, 10), 22)},
            [Instance("Plate"), Instance("Peg", (30, 25, -2))]),
    "lever": ({"Bed": Solid(rectangle(150, 10, 0, -10), 30), "Post": Solid(rectangle(4, 15), 12),
               "Beam": Solid(rectangle(140, 5), 20)},
              [Instance("Bed"), Instance("Post", (8, 0, 9)), Instance("Post", (48, 0, 9)),
               Instance("Beam", (2, 15, 5))]),
    "arm": lever()[:2],
    "plates": Plates([-30, 30, 20j], [9, 9], [16, 8], "", 0).model(),
}

GEAR = "[[dimension]]; name = 'g'; from = { at = [20, 27, 15] }; to = { at = [48, 27, 15] }"
ROW = ("model = 'row.step'; @top; [[requirement]]; from = { at = [48, 12, 15] }; to = { at = [50, 36, 15] }; "
       "tolerance = 0.2; @requirement; @end")
PIN = ("model = 'pin.step'; @top; [[requirement]]; from = { at = [0, 25, 5] }; to = { at = [35, 25, 15] }; "
       "tolerance = 0.5; @requirement; @end")
LEVER = ("model = 'lever.step'; [[requirement]]; from = { at = [130, 0, 15] }; to = { at = [130, 20, 15] }; "
         "tolerance = 0.3; @requirement")
ARM = ("model = 'arm.step'; @top; [[requirement]]; from = { at = [200, 20, 0] }; to = { at = [200, 0, 33] }; "
       "tolerance = 0.3; @requirement")
TWO_ARMS = ARM + "; [[requirement]]; from = { at = [90, 20, 0] }; to = { at = [90, 0, 33] }; tolerance = 0.3"
HOLES = ("model = 'plates.step'; [[requirement]]; from = { part = 'Base', face = 5 }; "
         "to = { part = 'Cover', face = 5 }; @requirement")
PATTERN = HOLES.replace("@requirement", "kind = 'pattern'; @requirement")
TYPED = ("@top; [[dimension]]; name = 'a'; nominal = 20; area = 10; feature = 'plane'; part = 'A'; @a; "
         "[[dimension]]; name = 'b'; nominal = 35; area = 40; feature = 'shaft'; part = 'B'; @b; "
         "[[requirement]]; formula = 'a + b'; tolerance = 0.2; @requirement; @end")
CLUTCH = ("model = 'clutch.step'; [[requirement]]; kind = 'angle'; tolerance = 0.5; "  # as in samples/clutch.toml
          "from = { at = [4.3946, 27.25, 15], contact = false }; to = { at = [5.6705, 49.6774, 15], contact = false }; "
          "[[joint]]; kind = 'coaxial'; from = { at = [10.9, 0, 15] }; to = { at = [50, 0, 15] }")
DRAWN = ROW.replace("row.step", "drawn.step")  # the row, with a designer's tolerance on every length
LOOSE = ROW.replace("row.step", "loose.step").replace("[48, 12, 15]", "[48.005, 12, 15]")
TOUCH = LOOSE + "; [[joint]]; kind = 'touch'; from = { at = [0, 36, 15] }; to = { at = [0.005, 12, 15] }"
NAMED = ROW.replace("@end", f"{GEAR}; @end")
REST = PIN + "; [[joint]]; kind = 'touch'; from = { at = [35, 25, 15] }; to = { at = [35.1, 25, 5] }"


class Change(NamedTuple):
    """`old` becomes `new` in the study, and that shows in `effect`."""
    study: str
    old: str
    new: str
    effect: str = "tolerances"


def toml(study: str) -> str:
    return re.sub(r"@\w+", "", study).replace("; ", "\n")


def on(study: str, place: str, lines: str, effect: str = "tolerances") -> Change:
    return Change(study, f"@{place}", lines, effect)


def given(study: str, place: str, lines: str) -> str:
    return study.replace(f"@{place}", f"{lines}; @{place}")


def on_part(study: str, part: str, line: str, effect: str = "tolerances") -> Change:
    return on(given(study, "end", f"[part.{part}]"), "end", line, effect)


def fixed(before: str, after: str) -> Change:
    return Change(given(TYPED, "a", f"tolerance = {{ {before} }}"), before, after)


LINEAR = TYPED.replace("formula = 'a + b'", "sensitivities = { a = 1, b = 1 }")
LIMITS = TYPED.replace("tolerance = 0.2", "min = 54.8; max = 55.2")
TIED = ("model = 'pin.step'; [[dimension]]; name = 'a'; from = { at = [0, 25, 5] }; to = { at = [100, 25, 5] }; @a; "
        "[[requirement]]; formula = 'a'; tolerance = 0.2")

WARM = "temperature = { min = 0, max = 60 }"

ACTS = {
    "top.model": [Change(ROW, "row.step", "drawn.step")],
    "top.units": [on(TYPED, "top", "units = 'inch'", "costs")],
    "top.material": [on(ROW, "top", "material = 'titanium'", "costs")],
    "top.cost_model": [on(TYPED, "top", "cost_model = 'shop.toml'", "costs")],
    "top.inflation": [on(TYPED, "top", "inflation = 1")],
    "top.shop_rate": [on(TYPED, "top", "shop_rate = 90", "money")],
    "top.volume": [on(TYPED, "top", "volume = 500", "money")],
    "top.standard_grades": [on(TYPED, "top", "standard_grades = true")],
    "top.general_tolerance": [on(TYPED.replace("0.2;", "0.35;"), "top", "general_tolerance = 'f'", "warnings")],
    "top.contact_tolerance": [on(LOOSE, "top", "contact_tolerance = 0.01", "status")],
    "top.release": [on(DRAWN, "top", "release = true")],
    "top.zones": [on(ARM, "top", "zones = true")],
    "top.temperature": [on(TYPED, "top", WARM)],
    "top.expansion": [on(given(TYPED, "top", WARM), "top", "expansion = { 'low-carbon steel' = 30 }")],
    "requirement.cpk": [on(TYPED, "requirement", "cpk = 2")],
    "requirement.constant": [on(LINEAR, "requirement", "constant = 2", "nominals")],
    "part.cpk": [on_part(ROW, "Gear", "cpk = 2")],
    "part.expansion": [on_part(given(ROW, "top", WARM), "Gear", "expansion = 80")],
    "dimension.cpk": [on(TYPED, "a", "cpk = 2")],
    "dimension.expansion": [on(given(TYPED, "top", WARM), "a", "expansion = 80")],
    "top.format": [Change(given(TYPED, "top", "format = 2"), "format = 2", "format = 1", "status")],
    "requirement.name": [on(TYPED, "requirement", "name = 'gap'", "names")],
    "requirement.kind": [on(PIN.replace("[0, 25, 5]", "[35.1, 25, 5]"), "requirement", "kind = 'clearance'",
                            "nominals"), on(HOLES, "requirement", "kind = 'pattern'", "status")],
    "requirement.tolerance": [Change(TYPED, "tolerance = 0.2", "tolerance = 0.1")],
    "requirement.lower": [Change(TYPED.replace("= 0.2", "= { lower = -0.2, upper = 0.3 }"), "-0.2", "-0.1")],
    "requirement.upper": [Change(TYPED.replace("= 0.2", "= { lower = -0.3, upper = 0.2 }"), "= 0.2", "= 0.1")],
    "requirement.min": [Change(LIMITS, "54.8", "54.9"), on(PATTERN, "requirement", "min = 0.2")],
    "requirement.max": [Change(LIMITS, "55.2", "55.1")],
    "requirement.stack": [on(ROW, "requirement", "stack = 'worst-case'")],
    "requirement.overhang": [on(LEVER, "requirement", "overhang = true")],
    "requirement.zones": [on(ARM, "requirement", "zones = true"),
                          on(given(TWO_ARMS, "top", "zones = true"), "requirement", "zones = false")],
    "requirement.fastener": [on(PATTERN, "requirement", "fastener = 6")],
    "requirement.assumed": [on(TYPED, "requirement", "assumed = true", "warnings")],
    "requirement.from": [Change(ROW, "[48, 12, 15]", "[20, 27, 15]", "nominals")],
    "requirement.to": [Change(ROW, "[50, 36, 15]", "[0, 36, 15]", "nominals")],
    "requirement.formula": [Change(TYPED, "a + b", "a + 2 * b")],
    "requirement.sensitivities": [Change(LINEAR, "b = 1 }", "b = 2 }")],
    "requirement.unit": [on(study, "requirement", "unit = 'N'", "names") for study in (TYPED, LINEAR)],
    "requirement.at": [Change(PIN, "[0, 25, 5]", "[100, 25, 5]", "nominals")],
    "requirement.part": [Change(ROW.replace("[48, 12, 15]", "[20, 12, 15]"), "[20, 12, 15]",
                                "[20, 12, 15], part = 'Gear'", "status")],
    "requirement.face": [Change(ROW.replace("at = [48, 12, 15]", "part = 'Gear', face = 2"), "face = 2", "face = 4",
                                "nominals")],
    "requirement.contact": [Change(CLUTCH, ", contact = false", ", contact = true", "status")],
    "requirement.surface": [Change(PIN, "[35, 25, 15]", "[35, 25, 15], surface = true", "nominals")],
    "part.material": [on_part(ROW, "Gear", "material = 'titanium'"), on_part(TYPED, "A", "material = 'titanium'")],
    "part.tolerance": [on_part(ROW, "Gear", "tolerance = 0.01"), on_part(TYPED, "A", "tolerance = 0.01")],
    "part.diameter_tolerance": [on_part(PIN, "Peg", "diameter_tolerance = 'h6'")],
    "part.min_tolerance": [on_part(ROW, "Gear", "min_tolerance = 0.13")],
    "part.max_tolerance": [on_part(ROW, "Gear", "max_tolerance = 0.01"), on_part(PIN, "Peg", "max_tolerance = 0.01")],
    "part.distribution": [on_part(ROW, "Gear", "distribution = 'uniform'", "sigmas")],
    "part.batch": [on_part(ROW, "Washer", "batch = true")],
    "part.assumed": [on(given(ROW, "end", "[part.Gear]; tolerance = 0.01"), "end", "assumed = true", "warnings")],
    "part.role": [on_part(study.replace("0.2;", "0.4;"), part, "role = 'bought'")
                  for study, part in ((ROW, "Gear"), (TYPED, "A"))],
    "part.process": [on_part(ROW.replace("0.2;", "0.4;"), "Gear", "process = 'moulded'"),
                     on_part(TYPED, "A", "process = 'moulded'")],
    "part.release": [on_part(DRAWN, "Gear", "release = true")],
    "dimension.name": [Change(NAMED, "name = 'g'", "name = 'h'", "names")],
    "dimension.nominal": [Change(TYPED, "nominal = 20", "nominal = 200")],
    "dimension.area": [Change(TYPED, "area = 10", "area = 100"), on(NAMED, "end", "area = 500")],
    "dimension.feature": [Change(TYPED, "'plane'", "'hole'", "costs"), on(TIED, "a", "feature = 'hole'", "costs")],
    "dimension.part": [Change(given(TYPED, "end", "[part.B]; material = 'titanium'"), "'A'", "'B'")],
    "dimension.from": [Change(TIED, "[0, 25, 5]", "[35.1, 25, 5]", "nominals")],
    "dimension.to": [Change(TIED, "[100, 25, 5]", "[35.1, 25, 5]", "nominals")],
    "dimension.leg": [on(TYPED, "a", "leg = 300", "costs")],
    "dimension.geometric": [on(TYPED, "a", "geometric = 'location'", "zones")],
    "dimension.geometric_share": [on(given(TYPED, "a", "geometric = 'orientation'"), "a", "geometric_share = 0.2",
                                     "zones")],
    "dimension.release": [on(given(DRAWN, "end", GEAR), "end", "release = true")],
    "dimension.lower": [fixed("lower = -0.1, upper = 0.1", "lower = 0, upper = 0.1")],
    "dimension.upper": [fixed("lower = -0.1, upper = 0.1", "lower = -0.1, upper = 0")],
    "dimension.location": [fixed("location = 0.1", "location = 0.2")],
    "dimension.size": [fixed("size = 0.01, orientation = 0.02", "size = 0.1, orientation = 0.02")],
    "dimension.straightness": [fixed("size = 0.01, straightness = 0.02", "size = 0.01, straightness = 0.1")],
    "dimension.orientation": [fixed("size = 0.01, orientation = 0.02", "size = 0.01, orientation = 0.1")],
    "joint.kind": [Change(REST, "'touch'", "'coaxial'", "nominals")],
    "joint.tolerance": [Change(TOUCH.replace("'touch'", "'fixed'; tolerance = 0.01"), "= 0.01", "= 0.05")],
    "joint.from": [Change(TOUCH, "[0, 36, 15] }; to = { at = [0.005", "[-10, 36, 15] }; to = { at = [0.005",
                          "nominals")],
    "joint.to": [Change(REST, "[35.1, 25, 5]", "[24.9, 25, 5]", "nominals")],
}
ACTS |= {f"dimension.{line.split()[0]}": [on(TYPED, "a", line, effect), on(NAMED, "end", line, effect)]
         for line, effect in (("material = 'titanium'", "tolerances"), ("tolerance = 0.01", "tolerances"),
                              ("min_tolerance = 0.13", "tolerances"), ("max_tolerance = 0.01", "tolerances"),
                              ("distribution = 'uniform'", "sigmas"))}

PLAY = given(PIN, "end", "[[dimension]]; name = '@play'")
FIXED = given(TYPED, "a", "tolerance = 0.01")
BOUGHT = given(ROW, "end", "[part.Gear]; tolerance = 0.01")
ACTS["dimension.tolerance"].append(on(PLAY, "end", "tolerance = 0.3"))

# What the key is put on, the key, and the change that adds it.
IDLE = [
    ("a formula", "overhang", on(TYPED, "requirement", "overhang = true")),
    ("a linear requirement", "overhang", on(LINEAR, "requirement", "overhang = true")),
    ("a clearance", "overhang", on(given(PIN.replace("[0, 25, 5]", "[35.1, 25, 5]"), "requirement",
                                         "kind = 'clearance'"), "requirement", "overhang = true")),
    ("a formula", "zones", on(TYPED, "requirement", "zones = true")),
    ("a study with no model", "zones", on(TYPED, "top", "zones = true")),
    ("a clearance", "zones", on(given(PIN.replace("[0, 25, 5]", "[35.1, 25, 5]"), "requirement",
                                      "kind = 'clearance'"), "requirement", "zones = true")),
    ("a pattern", "zones", on(PATTERN, "requirement", "zones = true")),
    ("a pattern", "tolerance", on(PATTERN, "requirement", "tolerance = 0.1")),
    ("a pattern", "max", on(PATTERN, "requirement", "max = 3")),
    ("a pattern", "stack", on(PATTERN, "requirement", "stack = 'statistical'")),
    ("a pattern", "overhang", on(PATTERN, "requirement", "overhang = true")),
    ("a distance", "fastener", on(ROW, "requirement", "fastener = 6")),
    ("a formula", "fastener", on(TYPED, "requirement", "fastener = 6")),
    ("a distance", "unit", on(ROW, "requirement", "unit = 'N'")),
    ("a distance", "formula", on(given(ROW, "requirement", "kind = 'distance'"), "requirement", "formula = '1'")),
    ("a formula", "sensitivities", on(TYPED, "requirement", "sensitivities = { a = 1 }")),
    ("a formula", "from", on(given(TYPED, "top", "model = 'row.step'"), "requirement", "from = { at = [0, 36, 15] }")),
    ("a requirement with a tolerance", "min", on(TYPED, "requirement", "min = 54")),
    ("a plane", "surface", Change(ROW, "[48, 12, 15]", "[48, 12, 15], surface = true")),
    ("a pick by number", "at", Change(ROW.replace("at = [48, 12, 15]", "part = 'Gear', face = 2"), "face = 2",
                                      "face = 2, at = [20, 27, 15]")),
    ("a part that is placed once", "batch", on_part(ROW, "Gear", "batch = true")),
    ("a typed part", "batch", on_part(TYPED, "A", "batch = true")),
    ("a part with no diameter", "diameter_tolerance", on_part(ROW, "Gear", "diameter_tolerance = 0.01")),
    ("a typed plane", "diameter_tolerance", on_part(TYPED, "A", "diameter_tolerance = 0.01")),
    ("a part with only a diameter_tolerance to act on", "tolerance",
     on(given(PIN, "end", "[part.Peg]; diameter_tolerance = 'h6'"), "end", "tolerance = 0.01")),
    ("a part with no tolerance", "assumed", on_part(ROW, "Gear", "assumed = true")),
    ("a fixed dimension", "material", on(FIXED, "a", "material = 'titanium'")),
    ("a fixed dimension", "max_tolerance", on(FIXED, "a", "max_tolerance = 0.1")),
    ("a bought part", "material", on(BOUGHT, "end", "material = 'titanium'")),
    ("a bought part", "min_tolerance", on(BOUGHT, "end", "min_tolerance = 0.001")),
    ("a part whose dimensions are all fixed", "max_tolerance", on_part(FIXED, "A", "max_tolerance = 0.1")),
    ("a measured dimension", "part", on(NAMED, "end", "part = 'Washer'")),
    ("a measured dimension", "leg", on(NAMED, "end", "leg = 100")),
    ("a study with no model", "contact_tolerance", on(TYPED, "top", "contact_tolerance = 0.01")),
    ("a study with no model", "release", on(TYPED, "top", "release = true")),
    ("a typed part", "release", on_part(TYPED, "A", "release = true")),
    ("a typed dimension", "release", on(TYPED, "a", "release = true")),
    ("a touch joint", "tolerance", Change(TOUCH, "'touch'", "'touch'; tolerance = 0.01")),
    ("a study with no temperature", "expansion", on(TYPED, "a", "expansion = 20")),
    ("a material that no part is of", "expansion", on(given(TYPED, "top", WARM), "top", "expansion = { POM = 110 }")),
    ("a worst-case stack", "cpk", on(given(TYPED, "requirement", "stack = 'worst-case'"), "requirement", "cpk = 2")),
    ("a uniform distribution", "cpk", on(given(TYPED, "a", "distribution = 'uniform'"), "a", "cpk = 2")),
    ("a formula", "constant", on(TYPED, "requirement", "constant = 2")),
    ("a play", "min_tolerance", on(PLAY, "end", "min_tolerance = 0.3")),
    ("a play", "max_tolerance", on(PLAY, "end", "max_tolerance = 0.01")),
    ("a play", "material", on(PLAY, "end", "material = 'titanium'")),
    ("a play", "area", on(PLAY, "end", "area = 50")),
]
