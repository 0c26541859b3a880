"""Tilt and eccentricity, allocated and reviewed, against figures worked by hand: zones_test.py PROGRAM"""
import re
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import step
from drawing import Drawing
from program import run
from step import Circle, Instance, Solid, Turned
from zone_cases import (BEARING, BOTTOM, DRUM, EDGE, HOLE, JOURNAL, PLATE, SIDE, STATOR, TOP, UNDERSIDE, Model, lever,
                        motor)

PROGRAM = Path(sys.argv[1]).resolve()
ZONES = "zones = true"


def terms(result: Any) -> dict[tuple[str, str, float], Any]:
    """Each dimension of the chain with its sensitivity, by its part, kind and nominal."""
    rows = {d["id"]: d for d in result["dimensions"]}
    joined = (rows[term["dimension"]] | term for term in result["requirements"][0]["chain"])
    return {(d["part"], d["kind"], round(d["nominal"], 6)): d for d in joined}


def zones(result: Any) -> dict[tuple[str, str], float]:
    return {key[:2]: round(abs(d["sensitivity"]), 4) for key, d in terms(result).items() if "zone" in d}


def warnings(result: Any) -> list[str]:
    return [warning["code"] for warning in result["warnings"]]


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def allocate(self, model: Model, study: str, *flags: str) -> Any:
        (self.folder / "model.step").write_text(step.assembly(model.solids, model.instances))
        (self.folder / "study.toml").write_text(study, encoding="utf-8")
        answer = run(PROGRAM, self.folder, "allocate", "study.toml", "--out", "out", "--no-report", *flags)
        self.assertEqual(answer.status, 0, answer.said)
        return answer.json

    def stacks_to(self, result: Any, worst_case: float) -> None:
        self.assertAlmostEqual(result["requirements"][0]["analysis"]["worst_case"], worst_case, delta=1e-5)


class Allocation(Case):
    def test_without_zones_a_tilt_that_would_magnify_a_play_is_warned_of(self) -> None:
        """The bearing runs from 0 to 40, so at 64 the play acts 44/20 times, which is 1.2 more than is counted."""
        for at, warned in (64, True), (50, False):
            model = motor(at=at)
            said = " ".join(warning["message"] for warning in self.allocate(model, model.study(0.3))["warnings"])
            self.assertEqual(bool(re.search(r"1\.2 times \S+play[^,]*, as its pin tilts", said)), warned, said)
            self.assertEqual("pin tilts" in said, warned)

    def test_a_lever_magnifies_the_parallelism_of_its_block(self) -> None:
        """The block's top slopes by t/width, from its near edge to the tip."""
        for width, reach in (40, 200), (100, 120):
            with self.subTest(width=width):
                model, gain = lever(width, reach), (reach - width / 2) / width
                result = self.allocate(model, model.study(0.3, ZONES))
                self.assertEqual(zones(result), {("Block", "parallelism"): gain})
                chain = terms(result)
                stack = (chain["Block", "length", 25]["upper"] + chain["Arm", "length", 8]["upper"]
                         + gain * chain["Block", "parallelism", 0]["zone"])
                self.stacks_to(result, stack)
                self.assertTrue(0.28 < stack <= 0.3 + 1e-9, stack)

    def test_a_fixed_collar_tilts_with_its_post_wherever_the_joint_is_picked(self) -> None:
        """The rim is measured 40 from the post's axis. The collar's face slopes by t/90 about that axis, and a foot
        of ⌀20 by t/20. On a foot of ⌀200, the post's axis leans by t/60 instead."""
        for foot, gain in (10, 40 / 20), (100, 40 / 60):
            post = (Solid(Circle(0, 0, 20), 65) if foot == 10 else
                    Turned([(0, 0), (foot, 0), (foot, 5), (10, 5), (10, 65), (0, 65)]))
            model = Model({"Bed": Solid(Circle(0, 0, 300), 10), "Post": post,
                           "Collar": Solid(Circle(0, 0, 90), 25, (Circle(0, 0, 20),))},
                          [Instance("Bed", (0, 0, -10)), Instance("Post"), Instance("Collar", (0, 0, 30))],
                          ((40, 0, 0), (40, 0, 30)) if foot == 10 else ((120, 0, 0), (40, 0, 30)))
            for x, y in (10, 0), (-10, 0), (0, 10):
                joint = "".join(f'{key} = {{ at = [{x}, {y}, 40], part = "{part}" }}\n'
                                for key, part in (("from", "Collar"), ("to", "Post")))
                result = self.allocate(model, model.study(0.5, ZONES) + '[[joint]]\nkind = "fixed"\n' + joint)
                self.assertEqual(zones(result), {("Post", "perpendicularity"): round(gain, 4),
                                                 ("Collar", "perpendicularity"): round(40 / 90, 4)})

    def test_a_ram_tips_in_a_play_that_takes_no_force(self) -> None:
        """It lies 40 deep in its bore, so at 50 from its axis a radial play acts 2 × 50/40 times."""
        model = Model({"Body": Turned([(10, 0), (60, 0), (60, 40), (10, 40)]),
                       "Ram": Turned([(0, -5), (9.9, -5), (9.9, 50), (55, 50), (55, 60), (0, 60)])},
                      [Instance("Body"), Instance("Ram")], ((50, 0, 40), (50, 0, 50)))
        joint = ('[[joint]]\nkind = "fixed"\nfrom = { at = [10, 0, 20], part = "Body" }\n'
                 'to = { at = [9.9, 0, 20], part = "Ram" }\n')
        result = self.allocate(model, model.study(1, ZONES) + joint)
        self.assertAlmostEqual(abs(terms(result)["Ram", "play", 0]["sensitivity"]), 2.5, places=4)

    def test_a_load_over_the_block_needs_no_zone_and_no_warning(self) -> None:
        model = lever(reach=10)
        self.assertEqual(zones(self.allocate(model, model.study(0.3, ZONES))), {})
        self.assertNotIn("zones-not-counted", warnings(self.allocate(model, model.study(0.3))))

    def test_an_air_gap_counts_runout_position_and_the_tilt_in_the_play(self) -> None:
        """The journal crosses its play from end to end of the bearing, so 35 from its middle it is 35/20 as far off."""
        for journal in 19.96, 20:
            with self.subTest(journal=journal):
                model = motor(journal)
                result = self.allocate(model, model.study(0.2, ZONES))
                self.assertEqual(zones(result), {("Rotor", "runout"): 0.5, ("Housing", "position"): 0.5})
                chain = terms(result)
                bearing, shaft = chain["Housing", "diameter", 20], chain["Rotor", "diameter", journal]
                play = (20 + bearing["upper"] - journal - shaft["lower"]) / 2
                if journal == 20:  # H7 is +0.021/0, and g6 is −0.007/−0.020
                    self.assertAlmostEqual(play, (0.021 + 0.020) / 2)
                stack = 35 / 20 * play + (
                    chain["Housing", "diameter", 61]["upper"] + chain["Rotor", "diameter", 60]["upper"]
                    + chain["Housing", "position", 0]["zone"] + chain["Rotor", "runout", 0]["zone"]) / 2
                self.stacks_to(result, stack)
                self.assertTrue(0.18 < stack <= 0.2 + 1e-9, stack)

    def test_zones_that_would_matter_are_counted_or_warned_of(self) -> None:
        for model in lever(), motor():
            for top, own, flags, counted in (("", "", [], False), ("", "", ["--zones"], True), ("", ZONES, [], True),
                                             (ZONES, "zones = false", [], False)):
                with self.subTest(list(model.solids), top=top, own=own, flags=flags):
                    result = self.allocate(model, model.study(0.3, top) + own, *flags)
                    self.assertEqual(bool(zones(result)), counted)
                    if own != "zones = false":
                        self.assertEqual("zones-not-counted" in warnings(result), not counted)

    def test_a_simulation_stays_within_the_worst_case(self) -> None:
        for model, nominal in (lever(), 25 + 8), (motor(), (61 - 60) / 2):
            with self.subTest(list(model.solids)):
                (row,) = self.allocate(model, model.study(0.2, ZONES), "--simulate", "20000")["requirements"]
                drawn = row["simulation"]
                self.assertEqual((drawn["samples"], drawn["below"], drawn["above"]), (20000, 0, 0))
                for reach in nominal - drawn["least"], drawn["most"] - nominal:
                    self.assertTrue(0.2 / 3 < reach <= 0.2, reach)

    def test_a_simulation_draws_the_tilt_within_its_zone(self) -> None:
        """With sizes of ±0.001, a parallelism of 0.04 moves the tip by up to 4.5 × 0.04 = 0.18."""
        model = lever()
        name = terms(self.allocate(model, model.study(0.3, ZONES)))["Block", "parallelism", 0]["id"]
        study = model.study(0.3, ZONES) + (f'[[dimension]]\nname = "{name}"\ntolerance = 0.04\n'
                                           "[part.Block]\nmax_tolerance = 0.001\n[part.Arm]\nmax_tolerance = 0.001\n")
        drawn = self.allocate(model, study, "--simulate", "20000")["requirements"][0]["simulation"]
        for reach in 33 - drawn["least"], drawn["most"] - 33:
            self.assertTrue(0.12 < reach <= 0.182, reach)


class Review(Case):
    def drawing(self, model: Model, inch: bool = False) -> Drawing:
        self.model = model
        return Drawing(step.assembly(model.solids, model.instances, inch=inch, protocol=242))

    def sized_lever(self, reach: float = 200) -> Drawing:
        """The arm is 8 ±0.03, and the block 25 ±0.05 from its datum A."""
        return (self.drawing(lever(reach=reach)).on("Arm").size((BOTTOM, TOP), 8, -0.03, 0.03)
                .on("Block").datum("A", BOTTOM).size((BOTTOM, TOP), 25, -0.05, 0.05))

    def review(self, drawing: Drawing, tolerance: float, outcome: str, *flags: str) -> Any:
        (self.folder / "model.step").write_text(str(drawing))
        (self.folder / "study.toml").write_text(self.model.study(tolerance))
        answer = run(PROGRAM, self.folder, "review", "model.step", "--study", "study.toml", *flags)
        self.assertEqual((answer.status, [q["outcome"] for q in answer.json.get("requirements", [])]),
                         (int(outcome != "pass"), [outcome]), answer.said)
        return answer.json

    def just_holds(self, drawing: Drawing, worst_case: float) -> None:
        self.stacks_to(self.review(drawing, worst_case + 0.002, "pass"), worst_case)
        self.review(drawing, worst_case - 0.002, "fail")

    def test_a_position_counts_with_its_bonus(self) -> None:
        """⌀0.2 is ±0.1. At maximum material, a hole of +0.1/0 may have ⌀0.3."""
        for bonus, inch, worst_case in (False, False, 0.1), (True, False, 0.15), (True, True, 0.15):
            with self.subTest(bonus=bonus, inch=inch):
                drawing = self.drawing(PLATE, inch).on("Plate").datum("A", UNDERSIDE).datum("B", EDGE).datum("C", SIDE)
                self.just_holds(drawing.size((HOLE,), 10, 0, 0.1).frame("position", HOLE, 0.2, "ABC", bonus),
                                worst_case)

    def test_a_parallelism_under_a_lever_counts_as_its_tilt(self) -> None:
        self.just_holds(self.sized_lever().frame("parallelism", TOP, 0.02, "A"), 0.03 + 0.05 + 0.02 * 180 / 40)

    def test_a_parallelism_under_its_load_adds_to_the_size(self) -> None:
        self.just_holds(self.sized_lever(reach=10).frame("parallelism", TOP, 0.02, "A"), 0.03 + 0.05 + 0.02)

    def test_runout_and_position_count_in_an_air_gap(self) -> None:
        """The play is (20.02 − 19.95)/2, and tilts the rotor. The bore's position has a bonus of 0.06."""
        drawing = (self.drawing(motor()).on("Rotor").datum("A", JOURNAL).size((JOURNAL,), 19.96, -0.01, 0.01)
                   .size((DRUM,), 60, -0.02, 0.02).frame("circular_runout", DRUM, 0.04, "A")
                   .on("Housing").datum("A", BEARING).size((BEARING,), 20, 0, 0.02)
                   .size((STATOR,), 61, -0.03, 0.03).frame("position", STATOR, 0.05, "A", bonus=True))
        sizes_and_zones = (0.02 + 0.03 + 0.04 + 0.05 + 0.06) / 2
        self.stacks_to(self.review(drawing, 0.3, "pass", "--zones"), sizes_and_zones + 0.035 * 35 / 20)
        self.review(drawing, sizes_and_zones + 0.035 - 0.002, "fail")

    def test_a_missing_zone_is_incomplete_only_if_zones_are_asked_for(self) -> None:
        self.stacks_to(self.review(self.sized_lever(), 0.3, "pass"), 0.03 + 0.05)
        self.review(self.sized_lever(), 0.3, "incomplete", "--zones")

    def test_an_uncounted_zone_that_is_wider_than_its_size_is_incomplete(self) -> None:
        for flatness, outcome in (0.02, "pass"), (0.3, "incomplete"):
            with self.subTest(flatness):
                result = self.review(self.sized_lever(reach=10).frame("flatness", TOP, flatness), 0.5, outcome)
                self.assertIn("pmi-not-counted", warnings(result))

    def test_a_tilt_that_is_held_only_to_another_datum_is_incomplete(self) -> None:
        """A top that is square to a long side may still slope along it."""
        self.review(self.sized_lever().datum("B", SIDE).frame("perpendicularity", TOP, 0.02, "B"), 0.5, "incomplete")

    def test_contradictory_tolerances_are_incomplete_and_of_nested_ones_the_tighter_counts(self) -> None:
        result = self.review(self.sized_lever(reach=10).size((BOTTOM, TOP), 25, 0, 0.1), 0.5, "incomplete")
        self.assertIn("pmi-contradictory", warnings(result))
        result = self.review(self.sized_lever(reach=10).size((BOTTOM, TOP), 25, -0.02, 0.02), 0.5, "pass")
        self.assertNotIn("pmi-contradictory", warnings(result))
        self.stacks_to(result, 0.03 + 0.02)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
