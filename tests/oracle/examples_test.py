"""The smallest form of faults that random cases meet only now and then, and the fits of the manual, worked by hand.

examples_test.py PROGRAM
"""
import sys
import tempfile
import unittest
from pathlib import Path

import step
from key_cases import MODELS, PIN, REST, given, toml
from program import Answer, run
from step import Circle, Instance, Solid, rectangle

PROGRAM = Path(sys.argv[1]).resolve()
FREE = "area = 9; feature = 'plane'"
WORST = "stack = 'worst-case'"


def formula(text: str, limits: str, **sizes: str) -> str:
    return "; ".join([*(f"[[dimension]]; name = '{name}'; nominal = {rest}" for name, rest in sizes.items()),
                      f"[[requirement]]; formula = '{text}'; {limits}"])


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "pin.step").write_text(step.assembly(*MODELS["pin"]))

    def tolsmith(self, command: str, study: str, status: int) -> Answer:
        (self.folder / "study.toml").write_text(toml(study))
        arguments = ("study.toml", "--no-report") if command == "allocate" else ("pin.step", "--study", "study.toml")
        answer = run(PROGRAM, self.folder, command, *arguments)
        self.assertEqual(answer.status, status, answer.said)
        return answer


class Examples(Case):
    def test_a_size_that_min_hides_at_the_nominal_gets_a_tolerance(self) -> None:
        """min(a, b) must be 19.9 or more, so b = 20.05 may fall by 0.15 at most."""
        study = formula("min(a, b)", f"min = 19.9; {WORST}", a=f"20; {FREE}", b=f"20.05; {FREE}")
        lower = {d["id"]: d["lower"] for d in self.tolsmith("allocate", study, 0).json["dimensions"]}
        self.assertGreaterEqual(lower.get("b", -0.2), -0.15 - 1e-9)  # without one, ISO 2768-m gives it ±0.2

    def test_a_size_that_min_hides_is_tightened_though_another_requirement_allocates_it(self) -> None:
        """±0.05 on both meets both requirements."""
        study = formula("min(a, b)", f"min = 19.9; {WORST}", a=f"20; {FREE}", b=f"20.05; {FREE}")
        answer = self.tolsmith("allocate", f"{study}; {formula('b', f'tolerance = 0.5; {WORST}')}", 0)
        self.assertGreaterEqual(min(d["nominal"] + d["lower"] for d in answer.json["dimensions"]), 19.9 - 1e-9)

    def test_a_size_that_min_hides_at_the_nominal_can_fail_a_review(self) -> None:
        """b is made from 19.75 to 19.85, so min(a, b) is never 19.9."""
        for stack in WORST, "":
            with self.subTest(stack):
                self.tolsmith("review", formula("min(a, b)", f"min = 19.9; {stack}", a="20; tolerance = 0.01",
                                                b="20.05; tolerance = '-0.2/-0.3'"), 1)

    def test_a_statistical_stack_fails_if_no_assembly_is_defined(self) -> None:
        """b is at least 20.05 and a at most 20.01, so a² − b² is always negative."""
        self.tolsmith("review", formula("sqrt(a^2 - b^2)", "max = 5", a="20; tolerance = 0.01",
                                        b="19.95; tolerance = '+0.12/+0.1'"), 1)

    def test_a_pin_that_rests_in_its_hole_must_go_in(self) -> None:
        """The hole may be 10.2 − 0.15 and the peg 10 + 0.1."""
        study = given(REST, "end", "[part.Plate]; tolerance = 0.01; diameter_tolerance = 0.15; "
                      "[part.Peg]; tolerance = 0.1")
        self.tolsmith("review", study, 1)

    def test_a_pin_is_allocated_what_a_given_hole_leaves(self) -> None:
        """The hole may be 10.2 − 0.15, which leaves the peg of 10 at most 0.05, resting or not."""
        for study in REST, PIN:
            with self.subTest(study):
                answer = self.tolsmith("allocate", given(study, "end", "[part.Plate]; diameter_tolerance = 0.15"), 0)
                (peg,) = (d for d in answer.json["dimensions"] if d["part"] == "Peg" and d["kind"] == "diameter")
                self.assertLessEqual(peg["upper"], 0.05 + 1e-9)


class LineToLine(Case):
    """The peg and the hole of docs/fits.md, both ⌀10. Deviations are in µm, from the tables of ISO 286."""
    WITHIN = PIN.replace("tolerance = 0.5", f"tolerance = 0.3; {WORST}")
    CLEARANCE = ("model = 'pin.step'; [[requirement]]; kind = 'clearance'; to = { at = [35, 25, 15] }; "
                 f"from = {{ at = [35, 25, 5], part = 'Plate' }}; {WORST}; ")

    def model(self, peg: str = "Peg") -> None:
        (self.folder / "pin.step").write_text(step.assembly(
            {"Plate": Solid(rectangle(100, 57), 10, (Circle(30, 25, 10),)), peg: Solid(Circle(0, 0, 10), 22)},
            [Instance("Plate"), Instance(peg, (30, 25, -2))]))

    def fit(self, study: str, peg: str = "Peg") -> list[tuple[float, float]]:
        """The hole's deviations, and then the peg's."""
        self.model(peg)
        self.result = self.tolsmith("allocate", study, 0).json
        self.warnings = [warning["code"] for warning in self.result["warnings"]]
        sizes = {d["part"]: d for d in self.result["dimensions"] if d["kind"] == "diameter"}
        return [tuple(round(1000 * sizes[part][key], 3) for key in ("lower", "upper")) for part in ("Plate", peg)]

    def test_a_plain_peg_runs_and_its_play_is_in_the_chain(self) -> None:
        """H7/g6 has a play of (0.015 + 0.014)/2, and the distance gets the rest."""
        self.assertEqual(self.fit(self.WITHIN), [(0, 15), (-14, -5)])
        self.assertIn("assumed-fit", self.warnings)
        tolerances = {d["kind"]: d["tolerance"] for d in self.result["dimensions"]}
        self.assertAlmostEqual(tolerances["play"], 0.0145)
        self.assertAlmostEqual(tolerances["axis-distance"], 0.3 - 0.0145, delta=1e-5)

    def test_a_name_gives_the_duty(self) -> None:
        """K7/m6 for a dowel, and H7/r6 for a bush."""
        self.assertEqual(self.fit(self.WITHIN, "Dowel"), [(-10, 5), (6, 15)])
        self.assertEqual(self.fit(self.WITHIN, "Bush"), [(0, 15), (19, 28)])

    def test_a_given_side_sets_the_other(self) -> None:
        """H7 for g6 and for p6, F7 for ±0.01, and h6 in N7."""
        for part, tolerance, fit in (("Peg", "'g6'", [(0, 15), (-14, -5)]), ("Peg", "'p6'", [(0, 15), (15, 24)]),
                                     ("Peg", "0.01", [(13, 28), (-10, 10)]), ("Plate", "'N7'", [(-19, -4), (-9, 0)])):
            with self.subTest(tolerance):
                self.assertEqual(self.fit(f"{self.WITHIN}[part.{part}]; diameter_tolerance = {tolerance}"), fit)

    def test_a_tight_requirement_takes_a_finer_fit(self) -> None:
        """Of ±0.019, the play of H7/g6 would use 76 %, and that of H6/g5, (0.009 + 0.011)/2, uses 53 %."""
        self.assertEqual(self.fit(self.WITHIN.replace("0.3", "0.019")), [(0, 9), (-11, -5)])

    def test_a_clearance_keeps_to_its_limits_and_only_one_about_zero_may_grip(self) -> None:
        hole, peg = self.fit(self.CLEARANCE + "min = 0.02; max = 0.08")
        self.assertTrue(hole[0] == 0 and 20 <= -peg[1] and hole[1] - peg[0] <= 80, (hole, peg))
        self.assertNotIn("fit-may-grip", self.warnings)
        hole, peg = self.fit(self.CLEARANCE + "tolerance = 0.05")
        self.assertTrue(sum(hole) == sum(peg) == 0 and 45 < hole[1] + peg[1] <= 50, (hole, peg))
        self.assertIn("fit-may-grip", self.warnings)

    def test_a_hole_that_is_wholly_under_its_size_takes_from_the_play(self) -> None:
        """A peg of ±T in a hole of at most −0.023 has a play of (T − 0.023)/2. The allocation counts on T/2 at most."""
        self.fit(f"{self.WITHIN}[part.Plate]; diameter_tolerance = '-0.023/-0.031'; [part.Peg]; min_tolerance = 0.03")
        free = {d["part"]: d["tolerance"] for d in self.result["dimensions"] if d["source"] == "allocated"}
        self.assertLessEqual(free["Plate"] + (free["Peg"] - 0.023) / 2, 0.3)
        self.assertGreaterEqual(free["Plate"] + free["Peg"] / 2, 0.3 - 1e-5)

    def test_a_review_assumes_no_class(self) -> None:
        self.model()
        study = (f"{self.WITHIN}[[dimension]]; name = 'offset'; tolerance = 0.01; from = {{ at = [0, 25, 5] }}; "
                 "to = { at = [35, 25, 5], part = 'Plate' }")
        self.assertEqual(self.tolsmith("review", study, 1).json["requirements"][0]["outcome"], "incomplete")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
