"""Cpk, temperature and repairs: analyse_test.py PROGRAM

Every expected value is a closed form that is worked out here, and none is taken from the program's output.
"""
import cmath
import math
import re
import sys
import tempfile
import unittest
from pathlib import Path
from random import Random
from typing import NamedTuple

import step
from key_cases import MODELS, toml
from plates import Plates
from program import Answer, run
from step import Circle, Instance, Solid, rectangle

PROGRAM = Path(sys.argv[1]).resolve()
FOLDER = tempfile.TemporaryDirectory()
HERE = Path(FOLDER.name)

STEEL, ALUMINIUM, BRASS = 11.7e-6, 23.1e-6, 20.5e-6  # as in docs/temperature.md
INFLATION = 1.2
FRAME = "name,nominal,tolerance,material\nframe,200,0.05,steel\nbar,-199.5,0.05,aluminium\n"
FRAME_GROWTH = 200 * STEEL - 199.5 * ALUMINIUM


def sheet(text: str, *flags: str, command: str = "analyse") -> Answer:
    (HERE / "stack.csv").write_text(text)
    return run(PROGRAM, HERE, command, "stack.csv", *flags)


def study(text: str, model: tuple | None = None, command: str = "analyse") -> Answer:
    if model:
        (HERE / "model.step").write_text(step.assembly(*model))
    (HERE / "study.toml").write_text(toml("model = 'model.step'; " * bool(model) + text))
    return run(PROGRAM, HERE, command, "study.toml")


def codes(answer: Answer) -> list[str]:
    return [warning["code"] for warning in answer.json["warnings"]]


def posts(prop: float, lid: float = 8) -> tuple[dict[str, Solid], list[Instance]]:
    """A lid on a post of 100, and over a thinner prop."""
    return ({"Bed": Solid(rectangle(100, 40), 10), "Post": Solid(rectangle(30, 30), 100),
             "Prop": Solid(rectangle(10, 10), prop), "Lid": Solid(rectangle(90, 36), lid)},
            [Instance("Bed"), Instance("Post", (5, 5, 10)), Instance("Prop", (70, 15, 10)),
             Instance("Lid", (2, 2, 110))])


def height(prop: float, prop_tolerance: float, keys: str, low: float, high: float) -> Answer:
    """Of the lid's top over the bed."""
    sizes = ("Post", 10, 10, 110, 0.02), ("Prop", 75, 10, 10 + prop, prop_tolerance), ("Lid", 50, 110, 118, 0.02)
    entries = "".join(f"[[dimension]]; name = '{name}'; from = {{ at = [{x}, 20, {a}], part = '{name}' }}; "
                      f"to = {{ at = [{x}, 20, {b}], part = '{name}' }}; tolerance = {half}; "
                      for name, x, a, b, half in sizes)
    return study(f"{keys}; {entries}[[requirement]]; from = {{ at = [50, 20, 10] }}; to = {{ at = [50, 20, 118] }}; "
                 f"min = {low}; max = {high}", posts(prop))


class Case(unittest.TestCase):
    def only(self, answer: Answer, status: int) -> dict:
        self.assertEqual(answer.status, status, answer.said)
        self.assertIn("requirements", answer.json, answer.said)
        return answer.json["requirements"][0]

    def assert_shifts(self, requirement: dict, cold: float, hot: float) -> None:
        self.assertAlmostEqual(requirement["temperature"]["cold"]["shift"], cold)
        self.assertAlmostEqual(requirement["temperature"]["hot"]["shift"], hot)


class Capability(Case):
    ROWS = "name,nominal,tolerance,cpk,distribution\na,50,0.12,2,\nb,-20,0.06,,\nc,-29,0.05,,uniform\n"
    SIGMA = math.hypot(0.12 / 6, 0.06 / 3, 0.05 / math.sqrt(3))

    def test_a_process_cpk_sets_sigma_and_the_rejects(self) -> None:
        analysis = self.only(sheet(self.ROWS, "--min", "0.87", "--max", "1.2"), 0)["analysis"]
        self.assertAlmostEqual(analysis["sigma"], self.SIGMA)
        self.assertAlmostEqual(analysis["stack_up"], INFLATION * math.hypot(0.06, 0.06, 0.05))
        self.assertAlmostEqual(analysis["cpk"], 0.13 / (3 * self.SIGMA))
        tails = sum(math.erfc(room / self.SIGMA / math.sqrt(2)) / 2 for room in (0.13, 0.2))
        self.assertAlmostEqual(analysis["reject_rate"], tails, 10)

    def test_a_target_passes_just_when_it_is_reached(self) -> None:
        for factor, status in ((1.001, 0), (0.999, 1)):
            with self.subTest(factor):  # the worst case, 0.23, would fit in both
                room = f"{factor * 3 * 2 * self.SIGMA:.6f}"
                self.only(sheet(self.ROWS, "--tolerance", room, "--cpk", "2"), status)

    def test_a_poor_process_does_not_pass_by_its_worst_case(self) -> None:
        self.only(sheet("name,nominal,tolerance,cpk\na,50,0.1,0.5\nb,-20,0.01,\n", "--tolerance", "0.12"), 1)

    def test_an_allocation_reaches_the_target(self) -> None:
        answer = sheet("name,nominal,cpk\na,50,1.5\nb,-20,\n", "--tolerance", "0.1", "--cpk", "1.67",
                       command="allocate")
        self.only(answer, 0)
        a, b = (dimension["suggested"] for dimension in answer.json["dimensions"])
        self.assertTrue(1.67 <= 0.1 / math.hypot(a / 1.5, b) < 1.75, (a, b))


class TypedTemperature(Case):
    def test_the_shifts_are_taken_off_the_limits(self) -> None:
        for cold, hot in ((-20, 80), (40, 80), (-40, 0)):
            with self.subTest(f"{cold} to {hot}"):
                found = self.only(sheet(FRAME, "--min", "0.2", "--max", "0.8", "--temperature", f"{cold}:{hot}"), 0)
                shifts = FRAME_GROWTH * (cold - 20), FRAME_GROWTH * (hot - 20)
                self.assert_shifts(found, *shifts)
                self.assertAlmostEqual(found["tolerance"], 0.3 - max(map(abs, shifts)))

    def test_inches(self) -> None:
        rows = "name,nominal (in),tolerance,material\na,8,0.002,steel\nb,-7.98,0.002,aluminium\n"
        found = self.only(sheet(rows, "--min", "0.012", "--temperature", "-20:80"), 1)
        self.assertAlmostEqual(found["tolerance"], 0.008 + 60 * (8 * STEEL - 7.98 * ALUMINIUM))

    def test_a_plain_tolerance_is_held_about_the_mean_at_20(self) -> None:
        for half, status in ((0.4, 0), (0.1, 1)):
            with self.subTest(half):
                answer = sheet(FRAME, "--tolerance", str(half), "--temperature", "-20:80")
                self.assertAlmostEqual(self.only(answer, status)["tolerance"], half + 60 * FRAME_GROWTH)
                self.assertNotIn("mean-shift", codes(answer))  # no tolerance is one-sided

    def test_an_extreme_inside_the_range_counts(self) -> None:
        """Two bars of 200 differ by 0.09 and 0.14 at the ends, but by nothing at 20 °C."""
        bars = "".join(f"[[dimension]]; name = '{name}'; nominal = 200; tolerance = 0.01; expansion = {expansion}; "
                       for name, expansion in (("a", 23.1), ("b", 11.7)))
        self.only(study(f"temperature = {{ min = -20, max = 80 }}; {bars}[[requirement]]; formula = 'abs(a - b)'; "
                        "min = 0.05"), 1)


class MeasuredTemperature(Case):
    WARM = "material = 'low-carbon steel'; temperature = { min = -20, max = 80 }; "
    HOT = "material = 'low-carbon steel'; temperature = { min = 20, max = 220 }; [part.Prop]; expansion = "

    def test_a_gap_and_a_float(self) -> None:
        growth = 50 * ALUMINIUM - 2 * 10 * STEEL - 28 * BRASS
        for kind in ("distance", "float"):
            with self.subTest(kind):
                found = self.only(study(
                    self.WARM + "[part.Frame]; material = 'aluminium'; tolerance = 0.05; [part.Washer]; "
                    "tolerance = 0.02; [part.Gear]; material = 'brass'; tolerance = 0.03; [[requirement]]; "
                    f"kind = '{kind}'; from = {{ at = [48, 12, 15] }}; to = {{ at = [50, 36, 15] }}; min = 1.9; "
                    "max = 2.1", MODELS["row"]), 0)
                self.assert_shifts(found, -40 * growth, 60 * growth)
                self.assertAlmostEqual(found["tolerance"], 0.1 - 60 * growth)

    def peg(self, half: float) -> Answer:
        return study(self.WARM + "[part.Plate]; material = 'aluminium'; tolerance = 0.05; [part.Peg]; "
                     f"tolerance = {half}; [[requirement]]; from = {{ at = [0, 25, 5] }}; "
                     "to = { at = [35, 25, 15] }; tolerance = 0.3; stack = 'worst-case'", MODELS["pin"])

    def test_a_play_is_that_of_the_greatest_clearance(self) -> None:
        found = self.only(self.peg(0.02), 0)
        play = (0.2 + 0.05 + 0.02 + 60 * (10.2 * ALUMINIUM - 10 * STEEL)) / 2
        self.assertAlmostEqual(found["analysis"]["stack_up"], 0.05 + play)
        self.assert_shifts(found, -40 * 30 * ALUMINIUM, 60 * 30 * ALUMINIUM)

    def test_a_pin_must_go_in_when_cold(self) -> None:
        """The cold takes 0.0047 from a clearance of 0.15 less the peg's tolerance."""
        self.only(self.peg(0.145), 0)
        answer = self.peg(0.148)
        self.only(answer, 1)
        self.assertIn("fit-seizes", codes(answer))

    def test_the_classes_of_a_clearance_leave_room_for_the_range(self) -> None:
        """At ⌀40 the clearance moves by -0.018 and +0.027, so H7/e7 (0.05 to 0.1) would do for both."""
        ring = ({"Ring": Solid(rectangle(80, 70), 10, (Circle(40, 35, 40),)), "Shaft": Solid(Circle(0, 0, 40), 22)},
                [Instance("Ring"), Instance("Shaft", (40, 35, -2))])
        growth = 40 * (ALUMINIUM - STEEL)
        for limits, low in (("min = 0.02; max = 0.15", 0.02), ("min = 0.005", 0.005)):
            with self.subTest(limits):
                found = self.only(study(
                    self.WARM + "[part.Ring]; material = 'aluminium'; [[requirement]]; kind = 'clearance'; "
                    "from = { at = [60, 35, 5], part = 'Ring' }; to = { at = [60, 35, 5], part = 'Shaft' }; " + limits,
                    ring, "allocate"), 0)
                self.assertGreaterEqual(found["mean"] - found["analysis"]["stack_up"] - 40 * growth, low - 1e-6)

    def test_a_rival_has_its_own_shift(self) -> None:
        for prop, expansion in ((100, 23.1), (99.8, 23.1), (99.8, 40), (98.5, 120)):
            with self.subTest(f"{prop} at {expansion}"):
                top = prop * (1 + 200e-6 * expansion) + 8 * (1 + 200 * STEEL) + INFLATION * math.hypot(0.02, 0.02)
                self.only(height(prop, 0.02, f"{self.HOT}{expansion}", 107.9, 108.35), int(top > 108.35))

    def zones(self, model: tuple) -> float:
        """The sum of those of a steel base and an aluminium cover, with ⌀8 bolts in ⌀9 holes, up to 220 °C."""
        answer = study("material = 'low-carbon steel'; temperature = { min = 20, max = 220 }; [part.Cover]; "
                       "material = 'aluminium'; [[requirement]]; kind = 'pattern'; "
                       "from = { part = 'Base', face = 5 }; to = { part = 'Cover', face = 5 }", model, "allocate")
        self.only(answer, 0)
        return sum(dimension["zone"] for dimension in answer.json["dimensions"] if dimension["kind"] == "position")

    def assert_room(self, zones: float, radius: float) -> None:
        """A hole that is `radius` from where the plates stay together drifts by radius·Δα·Δt."""
        room = 2 + 200 * (9 * ALUMINIUM - 7 * STEEL) - 2 * radius * 200 * (ALUMINIUM - STEEL)
        self.assertLessEqual(zones, room + 1e-4)
        self.assertGreater(zones, room - 0.1)

    def test_a_pattern_loses_the_drift_of_its_bolt_circle(self) -> None:
        for count in (4, 3):
            with self.subTest(count):
                centres = [cmath.rect(50, math.tau * i / count) for i in range(count)]
                self.assert_room(self.zones(Plates(centres, [9, 9], [16, 8], "Bolt", 8).model()), 50)

    def test_a_located_pattern_drifts_from_its_dowel(self) -> None:
        holes = Circle(45, -15, 9), Circle(45, 15, 9)
        solids = {name: Solid(rectangle(330 - 3 * k, 124 - 3 * k, k - 265, k - 62), thickness,
                              (*holes, Circle(-200, 0, 20)))
                  for k, (name, thickness) in enumerate((("Base", 16), ("Cover", 8)))}
        solids |= {"Bolt": Solid(Circle(0, 0, 8), 32), "Dowel": Solid(Circle(0, 0, 20), 24)}
        instances = [Instance("Base", (0, 0, -16)), Instance("Cover"), Instance("Dowel", (-200, 0, -16)),
                     *(Instance("Bolt", (hole.x, hole.y, -21)) for hole in holes)]
        self.assert_room(self.zones((solids, instances)), math.hypot(245, 15))


class Row(NamedTuple):
    sign: int
    nominal: float
    lower: float
    upper: float
    count: int
    cpk: float
    expansion: float
    fixed: bool


class Stack(NamedTuple):
    rows: dict[str, Row]
    low: float = -math.inf
    high: float = math.inf
    worst_case: bool = False
    cpk: float = 0
    temperature: tuple[int, ...] = ()

    def mean(self, temperature: float = 20) -> float:
        return sum(row.sign * row.count * (row.nominal + (row.lower + row.upper) / 2) *
                   (1 + 1e-6 * row.expansion * (temperature - 20)) for row in self.rows.values())

    def spread(self) -> float:
        rows = self.rows.values()
        worst = sum(row.count * (row.upper - row.lower) / 2 for row in rows)
        rss = math.sqrt(sum(row.count * ((row.upper - row.lower) / 2 / row.cpk) ** 2 for row in rows))
        if self.worst_case or self.cpk:
            return worst if self.worst_case else self.cpk * rss
        return min(INFLATION * rss, worst if all(row.cpk >= 1 for row in rows) else math.inf)

    def passes(self) -> bool:
        return all(self.low - 1e-8 <= self.mean(t) - self.spread() and self.mean(t) + self.spread() <= self.high + 1e-8
                   for t in self.temperature or (20,))

    def analysed(self) -> Answer:
        text = "name,direction,nominal,lower deviation,upper deviation,qty,cpk,expansion,fixed\n"
        for name, row in self.rows.items():
            text += (f"{name},{row.sign},{row.nominal},{row.lower:+},{row.upper:+},{row.count},{row.cpk},"
                     f"{row.expansion},{'yes' if row.fixed else 'no'}\n")
        flags = [f"--{key}={limit}" for key, limit in (("min", self.low), ("max", self.high)) if math.isfinite(limit)]
        flags += ["--worst-case"] * self.worst_case + [f"--cpk={self.cpk}"] * bool(self.cpk)
        flags += ["--temperature=" + ":".join(map(str, self.temperature))] * bool(self.temperature)
        return sheet(text, *flags)

    def repaired(self, repair: dict) -> "Stack":
        return self._replace(rows=self.rows | {
            change["dimension"]: self.rows[change["dimension"]]._replace(
                nominal=change["nominal"], lower=change["lower"], upper=change["upper"])
            for change in repair["changes"]})


def failing_stack(r: Random) -> Stack:
    while True:
        rows = {}
        for i in range(r.randint(2, 6)):
            half = r.choice([0.02, 0.05, 0.1, 0.2])
            lower, upper = r.choice([(-half, half), (-half, half), (0, 2 * half), (-2 * half, 0)])
            rows[f"size {i}"] = Row(-1 if i % 2 else 1, round(r.uniform(3, 120), 1), lower, upper,
                                    r.choice([1, 1, 1, 2, 3]), r.choice([1, 1, 1, 0.8, 1.33]),
                                    r.choice([11.7, 11.7, 23.1]), r.random() < 0.2)
        worst_case, cpk = r.choice([(False, 0), (False, 0), (True, 0), (False, 1.33)])
        stack = Stack(rows, worst_case=worst_case, cpk=cpk, temperature=r.choice([(), (), (0, 50), (30, 60)]))
        low, high = (round(stack.mean() + side * stack.spread() * r.uniform(0.3, 1.6), 2) for side in (-1, 1))
        stack = stack._replace(**r.choice([{"low": low}, {"high": high}, *[{"low": low, "high": high}] * 3]))
        if low < high and not stack.passes():
            return stack


class Repairs(Case):
    def test_every_repair_of_a_random_stack_passes(self) -> None:
        offered = 0
        for seed in range(60):
            stack = failing_stack(Random(seed))
            with self.subTest(seed):
                repairs = self.only(stack.analysed(), 1).get("repairs", [])
                offered += len(repairs)
                self.assertEqual(repairs, sorted(repairs, key=lambda repair: repair["cost"]))
                for repair in repairs:
                    after = stack.repaired(repair)
                    self.assertTrue(after.passes(), repair["text"])
                    pairs = [(stack.rows[name], after.rows[name]) for name in stack.rows]
                    self.assertLessEqual(sum(old.nominal != new.nominal for old, new in pairs), 1)
                    for old, new in pairs:
                        self.assertTrue(old == new or not old.fixed, repair["text"])
                        self.assertTrue(old.lower - 1e-9 <= new.lower < new.upper <= old.upper + 1e-9, repair["text"])
        self.assertGreater(offered, 60)

    def test_tightening_is_near_the_least_cost(self) -> None:
        """With C = b/T^k, the least cost of a given Σ T² has T ∝ b^(1/(k + 2))."""
        sizes = {"a": (50, 40), "b": (-20, 5), "c": (-29, 10)}
        rows = "name,nominal,tolerance,area,feature\n" + "".join(
            f"{name},{nominal},0.2,{area},plane\n" for name, (nominal, area) in sizes.items())
        factors = [0.0004 * 1.5 * area * abs(nominal) ** (0.55 / 3) for nominal, area in sizes.values()]
        shares = [b ** (1 / 2.55) for b in factors]
        scale = 0.1 / INFLATION / math.hypot(*shares)
        least = sum(b / (scale * share) ** 0.55 - b / 0.2 ** 0.55 for b, share in zip(factors, shares))
        cost = self.only(sheet(rows, "--tolerance", "0.1"), 1)["repairs"][0]["cost"]
        self.assertTrue(least - 1e-9 <= cost < 1.04 * least, (least, cost))

    def test_a_nominal_is_fit_for_a_drawing(self) -> None:
        """The limits are 0.24 apart, so a micron is fine enough."""
        found = self.only(sheet(FRAME, "--min", "0.4", "--max", "0.64", "--temperature", "10:60"), 1)
        self.assertTrue(found["repairs"])
        for repair in found["repairs"]:
            self.assertIsNone(re.search(r"to \d+\.\d{4,},", repair["text"]), repair["text"])

    def test_a_part_keeps_some_thickness(self) -> None:
        found = self.only(sheet("name,nominal,tolerance,fixed\na,50,0.1,yes\nshim,-0.3,0.1,no\n", "--min", "49.78"), 1)
        for repair in found.get("repairs", []):
            for change in repair["changes"]:
                self.assertGreater(change["nominal"] + change["lower"], 0, repair["text"])

    def test_a_repair_does_not_bring_a_rival_into_play(self) -> None:
        """A thicker lid would lift the loosely toleranced prop's path over the upper limit."""
        for repair in self.only(height(99.9, 0.3, "", 108.3, 108.4), 1).get("repairs", []):
            sizes = {"Prop": (99.9, 0.3), "Lid": (8, 0.02)}
            sizes |= {change["dimension"]: (change["nominal"], change["upper"]) for change in repair["changes"]}
            (prop, a), (lid, b) = sizes["Prop"], sizes["Lid"]
            self.assertLessEqual(prop + lid + min(a + b, INFLATION * math.hypot(a, b)), 108.4 + 1e-9, repair["text"])

    def test_a_size_that_only_a_rival_has_may_move(self) -> None:
        """An aluminium prop of 99.8 in place of 100 would pass."""
        found = self.only(height(100, 0.02, MeasuredTemperature.HOT + "23.1", 107.9, 108.35), 1)
        self.assertTrue(found.get("repairs"), found["finding"])


class LittleGiven(Case):
    def test_no_limits(self) -> None:
        found = self.only(sheet(FRAME, "--temperature", "-20:80", "--simulate", "200", "--out", "open"), 0)
        self.assertAlmostEqual(found["mean"], 0.5)
        self.assertAlmostEqual(found["analysis"]["worst_case"], 0.1)
        self.assertAlmostEqual(found["analysis"]["rss"], math.hypot(0.05, 0.05))
        self.assertFalse({"min", "max", "tolerance"} & set(found))
        self.assert_shifts(found, -40 * FRAME_GROWTH, 60 * FRAME_GROWTH)

    def test_no_limits_and_a_row_with_no_tolerance(self) -> None:
        self.assertEqual(self.only(sheet("name,nominal,tolerance\na,50,0.1\nb,-20,\n"), 1)["untoleranced"], ["b"])

    def test_nothing_is_allocated_without_limits(self) -> None:
        self.assertEqual(sheet("name,nominal\na,50\nb,-20\n", command="allocate").status, 2)

    def test_a_missing_area_is_a_flat_of_10_and_marked(self) -> None:
        answer = sheet("name,nominal,area,feature\na,50,,\nb,-20,3,shaft\n", "--tolerance", "0.1", command="allocate")
        self.only(answer, 0)
        self.assertIn("assumed-area", codes(answer))
        a, b = answer.json["dimensions"]
        self.assertEqual((a["area_assumed"], b["area_assumed"]), (True, False))
        ratio = (1.5 * 10 / 3 * (50 / 20) ** (0.55 / 3)) ** (1 / 2.55)
        self.assertAlmostEqual(a["tolerance"] / b["tolerance"], ratio, 5)
        self.assertLessEqual(INFLATION * math.hypot(a["suggested"], b["suggested"]), 0.1 + 1e-9)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
