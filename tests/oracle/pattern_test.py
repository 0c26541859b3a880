"""Makes plates to the allocated zones, and fits them together by brute force: pattern_test.py PROGRAM

`--seed N` draws other plates, and `--keep DIR` leaves their files there. Other arguments go to unittest.
"""
import argparse
import cmath
import itertools
import re
import sys
import tempfile
import unittest
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

import step
from fitting import Hole, go_together
from plates import FIRST_HOLE, NAMES, Limits, Plates, circular, draw, irregular, made, rectangular
from program import Answer, run

WAYS = "spread", "opposed", "opposed", "rim", "rim", "rim", "inside"
SQUARE = [30 + 20j, -30 + 20j, -30 - 20j, 30 - 20j]
BOLTED = Plates(SQUARE, [9, 9], [16, 8], "Bolt", 8)
SCREWED = Plates(SQUARE, [8, 9], [16, 8], "Screw", 8, held=True)


def rows(result: Any, kind: str) -> dict[str, Any]:
    return {d["part"]: d for d in result["dimensions"] if d["kind"] == kind}


def limits_of(plates: Plates, result: Any) -> Limits:
    """A tapped hole has no diameter to give."""
    unit, names = 25.4 if plates.inch else 1, NAMES[:len(plates.holes)]
    sizes, zones = rows(result, "diameter"), rows(result, "position")
    holes = [0 if plates.held and name == "Base" else hole + sizes[name]["lower"] * unit
             for name, hole in zip(names, plates.holes)]
    return Limits(plates.shank + sizes[plates.fastener]["upper"] * unit, holes,
                  [zones[name]["zone"] * unit for name in names], zones["Base"]["frame"]["projection"] * unit)


def enlarged(text: str, factor: float) -> str:
    """A STEP file with the value in each frame multiplied."""
    for value in re.findall(r"GEOMETRIC_TOLERANCE\('[^']*','[^']*',(#\d+),", text):
        text = re.sub(rf"({value}=[^;]*LENGTH_MEASURE\()([^)]*)", lambda m: f"{m[1]}{float(m[2]) * factor:.9f}", text)
    return text


class Search(unittest.TestCase):
    def test_a_shift_and_a_turn_are_found_but_a_longer_pitch_is_not_taken_up(self) -> None:
        """Two holes with a room of 0.1 on two pegs take up 0.2 of pitch."""
        for longer, fits in (0.198, True), (0.202, False):
            holes = [(x * (1 + longer / 60)) * cmath.rect(1, 0.02) + 1 - 2j for x in (-30, 30)]
            self.assertEqual(go_together([[Hole(0, x, 0), Hole(1, hole, 0.1)] for x, hole in zip((-30, 30), holes)]),
                             fits)

    def test_three_holes_that_overlap_in_pairs_may_leave_no_passage(self) -> None:
        """Each plate's holes are 0.1 off, in a direction that no shift or turn can undo, and 120° from the next's."""
        for rooms, fits in ((0.101, 0.102, 0.103), True), ((0.097, 0.098, 0.099), False):
            self.assertEqual(go_together([[Hole(k, 30 * c + c.conjugate() * cmath.rect(0.1, k * cmath.tau / 3), room)
                                           for k, room in enumerate(rooms)] for c in (1, 1j, -1, -1j)]), fits)


class Patterns(unittest.TestCase):
    arguments: argparse.Namespace

    def setUp(self) -> None:
        self.root = self.arguments.keep or Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.name = self._testMethodName

    def tolsmith(self, *arguments: str) -> Answer:
        return run(self.arguments.program.resolve(), self.root / self.name, *arguments)

    def allocate(self, plates: Plates, more: str = "", model: str = "", status: int = 0) -> Any:
        folder = self.root / self.name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "model.step").write_text(model or step.assembly(*plates.model(), plates.frame))
        (folder / "study.toml").write_text(plates.study() + more, encoding="utf-8")
        answer = self.tolsmith("allocate", "study.toml", "--out", "out", "--no-report")
        self.assertEqual(answer.status, status, answer.said)
        return answer.json

    def fit_and_no_more(self, random: Random, plates: Plates, result: Any) -> None:
        limits = limits_of(plates, result)
        for way in WAYS:
            self.assertTrue(go_together(made(random, plates, limits, way)), f"jammed, {way}, at {limits}")
        wider = limits._replace(zones=[1.3 * zone for zone in limits.zones])
        self.assertFalse(all(go_together(made(random, plates, wider, way)) for way in WAYS), f"too tight: {limits}")

    def review_passes_and_no_more(self) -> None:
        annotated = self.root / self.name / "out/annotated.step"
        annotated.with_name("wider.step").write_text(enlarged(annotated.read_text(), 1.3))
        for name, status, outcome in ("annotated", 0, "pass"), ("wider", 1, "fail"):
            answer = self.tolsmith("review", f"out/{name}.step")
            self.assertEqual((answer.status, [q["outcome"] for q in answer.json.get("requirements", [])]),
                             (status, [outcome]), f"{name}: {answer.said}")

    def test_plates_always_go_together_and_with_wider_zones_sometimes_do_not(self) -> None:
        kinds = itertools.product(("Bolt", "Screw", "Dowel"), (2, 3), (circular, rectangular, irregular))
        for i, (fastener, count, layout) in enumerate(kinds, self.arguments.seed):
            self.name = f"{fastener}-{count}-{layout.__name__}-{i}"
            with self.subTest(self.name):
                random = Random(i)
                plates = draw(random, layout(random), fastener, count, inch=i % 2 == 1)
                result = self.allocate(plates, model=step.assembly(*plates.model(), plates.frame, i % 4 > 1))
                self.assertEqual([d["placement"]["count"] for d in rows(result, "position").values()],
                                 [len(plates.centres)] * count)
                self.fit_and_no_more(random, plates, result)
                self.review_passes_and_no_more()

    def test_the_flanges_of_the_manual(self) -> None:
        """⌀9 H13 is +0.22/0. Bolts of ⌀8 leave ⌀1 to each flange, from the face that it lies on."""
        result = self.allocate(BOLTED)
        for name, face in ("Base", FIRST_HOLE + 5), ("Cover", FIRST_HOLE + 4):
            hole = rows(result, "diameter")[name]
            self.assertEqual((hole["class"], hole["lower"], round(hole["upper"], 9)), ("H13", 0, 0.22))
            self.assertEqual(rows(result, "position")[name]["frame"]["text"], "⌖|⌀1 Ⓜ|A")
            self.assertIn({"part": name, "letter": "A", "faces": [face]}, result["datums"])

    def test_a_fixed_zone_leaves_the_rest_to_the_other_plate(self) -> None:
        """Of 2 × (9 − 8) for bolts, and of 9 − 8 for screws. A zone of 1.7 is wider than its own clearance."""
        for plates, rest, warns in (BOLTED, 1.7, True), (SCREWED, 0.7, False):
            with self.subTest(plates.fastener):
                name = rows(self.allocate(plates), "position")["Base"]["id"]
                result = self.allocate(plates, f'[[dimension]]\nname = "{name}"\ntolerance = 0.3\n')
                self.assertEqual([round(zone, 9) for zone in limits_of(plates, result).zones], [0.3, rest])
                self.assertEqual("zone-exceeds-clearance" in [w["code"] for w in result["warnings"]], warns)
                self.fit_and_no_more(Random(0), plates, result)

    def test_a_fixed_hole_size_sets_the_room(self) -> None:
        """The cover's holes may be 8.6, which leaves 0.6 round a screw of 8."""
        name = rows(self.allocate(SCREWED), "diameter")["Cover"]["id"]
        result = self.allocate(SCREWED, f'[[dimension]]\nname = "{name}"\ntolerance = "+0.1/-0.4"\n')
        limits = limits_of(SCREWED, result)
        self.assertAlmostEqual(limits.holes[1], 8.6)
        self.assertTrue(0.57 < sum(limits.zones) <= 0.6 + 1e-9, limits)
        self.fit_and_no_more(Random(0), SCREWED, result)

    def test_holes_that_do_not_line_up_name_the_worst_and_its_miss(self) -> None:
        """The second hole is 0.1 off, and the third is √(0.21² + 0.28²) = 0.35 off."""
        error = self.allocate(replace(BOLTED, strays={1: 0.1, 2: 0.21 + 0.28j}), status=2)["error"]
        self.assertEqual(error["code"], "pattern-mismatch")
        self.assertRegex(error["reason"], rf"face {FIRST_HOLE + 2}\b")
        self.assertRegex(error["reason"], r"\b0\.350*\b")

    def test_a_small_miss_is_taken_off_the_clearance(self) -> None:
        """A hole that is drawn 0.008 off takes 0.016 from a diameter of 9 − 8."""
        plates = replace(SCREWED, strays={2: 0.008})
        zones = [d["tolerance"] for d in rows(self.allocate(plates), "position").values()]
        self.assertAlmostEqual(sum(zones), 1 - 0.016, delta=1e-5)

    def test_holes_no_larger_than_their_fastener_have_no_room(self) -> None:
        for plates, more in (replace(SCREWED, holes=[8, 8]), ""), (replace(BOLTED, fastener=""), "fastener = 10\n"):
            with self.subTest(more):
                self.assertEqual(self.allocate(plates, more, status=2)["error"]["code"], "no-room")

    def test_holes_that_open_on_no_square_flat_have_no_datum(self) -> None:
        """Both flats of each plate slope by 1 in 10, so its holes end in ellipses."""
        solids, instances = replace(BOLTED, fastener="").model()
        model = step.assembly({name: solid._replace(slope=0.1) for name, solid in solids.items()}, instances)
        self.assertEqual(self.allocate(BOLTED, model=model, status=2)["error"]["code"], "no-datum")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="of the first case; the others count up from it")
    parser.add_argument("--keep", type=Path, help="a folder for each case's files")
    Patterns.arguments, others = parser.parse_known_args()
    unittest.main(argv=[sys.argv[0], *others])
