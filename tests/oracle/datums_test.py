"""What a frame is held to, and what follows from that, against figures worked by hand: datums_test.py PROGRAM"""
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import step
from drawing import Drawing
from program import run
from step import Circle, Instance, Solid, Turned, rectangle
from zone_cases import Model

PROGRAM = Path(sys.argv[1]).resolve()
CORNERS, MIDDLES = [(30, 20), (-30, 20), (-30, -20), (30, -20)], [(0, 25), (0, -25)]
LARGE, SMALL, BOTTOM, TOP = (5, 6, 7, 8), (9, 10), 11, 12  # the faces of a plate, after its four edges


def pattern(first: int, second: int) -> str:
    return (f'[[requirement]]\nkind = "pattern"\nfrom = {{ part = "Base", face = {first} }}\n'
            f'to = {{ part = "Cover", face = {second} }}\n')


def plate(*more: Circle | list[step.Vector]) -> Solid:
    return Solid(rectangle(100, 80, -50, -40), 10, (*(Circle(x, y, 9) for x, y in CORNERS), *more))


def bolted(base: Solid, cover: Solid, name: str, places: list[tuple[int, int]]) -> str:
    """Four M8 bolts join two plates of 10, and pins of ⌀6 stand at `places`."""
    return step.assembly(
        {"Base": base, "Cover": cover, "Bolt M8": Solid(Circle(0, 0, 8), 30), name: Solid(Circle(0, 0, 6), 30)},
        [Instance("Base"), Instance("Cover", (0, 0, 10)), *(Instance("Bolt M8", (x, y, -5)) for x, y in CORNERS),
         *(Instance(name, (x, y, -5)) for x, y in places)], protocol=242)


def two_patterns() -> Drawing:
    """Each of the base's zones takes the clearance of its own holes: 9 − 8, and 6.6 − 6."""
    both = plate(*(Circle(x, y, 6.6) for x, y in MIDDLES))
    return (Drawing(bolted(both, both, "Bolt M6", MIDDLES)).on("Base").datum("A", TOP)
            .size((LARGE,), 9, 0, 0.2).frame("position", LARGE, 1, "A", True)
            .size((SMALL,), 6.6, 0, 0.2).frame("position", SMALL, 0.6, "A", True).on("Cover"))


class Datums(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def answer(self, model: str | Drawing, study: str, *arguments: str) -> Any:
        (self.folder / "model.step").write_text(str(model))
        (self.folder / "study.toml").write_text(study if "model =" in study else 'model = "model.step"\n' + study)
        answer = run(PROGRAM, self.folder, *arguments)
        self.assertIn("requirements", answer.json, answer.said)
        return answer.json

    def allocate(self, model: str, study: str) -> Any:
        """Its own model must pass a review."""
        result = self.answer(model, study, "allocate", "study.toml", "--out", "out", "--no-report")
        self.assertEqual(run(PROGRAM, self.folder, "review", "out/annotated.step").status, 0)
        return result

    def review(self, drawing: Drawing, study: str, *flags: str) -> list[tuple[str, float]]:
        result = self.answer(drawing, study, "review", "model.step", "--study", "study.toml", *flags)
        return [(each["outcome"], round(each["margin"], 6)) for each in result["requirements"]]

    def test_a_screw_is_held_by_the_thread_beyond_a_relief(self) -> None:
        """So the two zones share 9 − 8. Without the thread, the screw is said to float on nothing."""
        for thread, room in (4, 1), (4.4, 1.8):
            with self.subTest(thread):
                model = step.assembly(
                    {"Base": Turned([(thread, 0), (30, 0), (30, 20), (4.5, 20), (4.5, 10), (thread, 10)]),
                     "Cover": Turned([(4.5, 0), (30, 0), (30, 10), (4.5, 10)]),
                     "Screw M8": Turned([(0, -28), (4, -28), (4, 0), (6.5, 0), (6.5, 8), (0, 8)])},
                    [Instance("Base"), Instance("Cover", (0, 0, 20)), Instance("Screw M8", (0, 0, 30))])
                result = self.allocate(model, pattern(4, 4))
                zones = sum(each["tolerance"] for each in result["dimensions"] if each["kind"] == "position")
                self.assertAlmostEqual(zones, room, delta=1e-4)
                self.assertEqual(any("no nuts" in each["message"] for each in result["warnings"]), thread > 4)

    def test_a_dowel_in_a_slot_clocks_the_pattern_unless_the_slot_is_wide(self) -> None:
        for width, frame in (6.05, "A|B|C"), (8, "A|B"):
            with self.subTest(width):
                model = bolted(plate(Circle(-40, 0, 6), Circle(40, 0, 6)),
                               plate(Circle(-40, 0, 6), rectangle(12, width, 34, -width / 2)),
                               "Dowel", [(-40, 0), (40, 0)])
                result = self.allocate(model, pattern(5, 5))
                [zone] = [each for each in result["dimensions"] if each["part"] == "Cover" and "frame" in each]
                self.assertEqual(zone["frame"]["text"], "⌖|⌀1 Ⓜ|" + frame)

    def test_pins_locate_if_they_have_less_play_than_the_bolts(self) -> None:
        """The bolts have 9 − 8."""
        for hole, frame in (6.2, "A|B"), (7.2, "A"):
            with self.subTest(hole):
                model = bolted(plate(Circle(-40, 0, 6), Circle(40, 0, 6)),
                               plate(Circle(-40, 0, hole), Circle(40, 0, hole)), "Dowel", [(-40, 0), (40, 0)])
                zones = [each for each in self.allocate(model, pattern(5, 5))["dimensions"] if "frame" in each]
                self.assertEqual([zone["frame"]["text"] for zone in zones], ["⌖|⌀1 Ⓜ|" + frame] * 2)

    def test_dowels_come_before_loose_rods_in_either_order(self) -> None:
        dowels, rods = [Circle(-40, 0, 6), Circle(40, 0, 6)], [Circle(x, y, 10.8) for x, y in MIDDLES]
        pins = [*(Instance("Dowel", (x, 0, 2)) for x in (-40, 40)), *(Instance("Rod", (x, y, -5)) for x, y in MIDDLES)]
        for order in pins, pins[::-1]:
            model = step.assembly(
                {"Base": plate(*dowels, *rods), "Cover": plate(*dowels, *rods), "Bolt M8": Solid(Circle(0, 0, 8), 30),
                 "Dowel": Solid(Circle(0, 0, 6), 16), "Rod": Solid(Circle(0, 0, 10), 30)},
                [Instance("Base"), Instance("Cover", (0, 0, 10)), *order,
                 *(Instance("Bolt M8", (x, y, -5)) for x, y in CORNERS)])
            datums = self.allocate(model, pattern(5, 5))["datums"]
            self.assertEqual([each["faces"] for each in datums if each["letter"] == "B"], [[9, 10]] * 2)

    def test_the_smallest_hole_counts_whichever_it_is(self) -> None:
        """9 + 8.6 − 2 × 8 − 1 − 1."""
        for small in LARGE:
            drawing = two_patterns().datum("A", BOTTOM).frame("position", LARGE, 1, "A", True)
            for hole in LARGE:
                drawing.size((hole,), 9, -0.4 if hole == small else 0, 0.2)
            self.assertEqual(self.review(drawing, pattern(5, 5)), [("fail", -0.4)])

    def test_two_patterns_between_the_same_plates_need_one_frame(self) -> None:
        for datums, outcome in ("ABC", "pass"), ("ADE", "incomplete"):
            drawing = two_patterns()
            for letter, face in zip("ABCDE", (BOTTOM, 1, 2, 3, 4)):
                drawing.datum(letter, face)
            drawing.size((LARGE,), 9, 0, 0.2).frame("position", LARGE, 1, "ABC", True)
            drawing.size((SMALL,), 6.6, 0, 0.2).frame("position", SMALL, 0.6, datums, True)
            self.assertEqual(self.review(drawing, pattern(5, 5) + pattern(9, 9)), [(outcome, 0)] * 2)

    def test_a_frame_on_the_far_face_leans_with_it(self) -> None:
        """A slope of 0.4 in 80 moves a hole's far end by 0.05, which is 0.1 on a diameter."""
        drawing = (two_patterns().datum("A", TOP).size((LARGE,), 9, 0, 0.2).frame("position", LARGE, 1, "A", True)
                   .frame("parallelism", BOTTOM, 0.4, "A"))
        self.assertEqual(self.review(drawing, pattern(5, 5)), [("fail", -0.1)])

    def test_a_frame_that_starts_on_an_edge_leans_with_it(self) -> None:
        """A slope of 0.2 in the edge's 10 moves a hole's far end by 0.2, which is 0.4 on a diameter."""
        drawing = (two_patterns().datum("A", BOTTOM).datum("B", 1).datum("C", 2).size((LARGE,), 9, 0, 0.2)
                   .frame("position", LARGE, 1, "BAC", True))
        self.assertEqual(self.review(drawing, pattern(5, 5))[0][0], "incomplete")
        self.assertEqual(self.review(drawing.frame("perpendicularity", 1, 0.2, "A"), pattern(5, 5)), [("fail", -0.4)])

    def test_a_pattern_s_position_holds_its_pitch(self) -> None:
        """Each hole may be (0.6 + 0.2)/2 off, so the two are 50 ±0.8 apart; but ±0.1 if each is ±0.05 from an edge."""
        study = ('[[requirement]]\nfrom = { part = "Base", face = 9 }\nto = { part = "Base", face = 10 }\n'
                 'tolerance = 0.9\nstack = "worst-case"\n')
        self.assertEqual(self.review(two_patterns(), study), [("pass", 0.1)])
        located = two_patterns().on("Base").size((1, 9), 65, -0.05, 0.05).size((1, 10), 15, -0.05, 0.05)
        self.assertEqual(self.review(located, study)[0][1], 0.8)

    def test_one_of_two_like_journals_is_not_the_axis_of_both(self) -> None:
        """The second journal's runout of 0.2 takes up to 0.1 more of the gap."""
        model = Model({"Housing": Turned([(10, 0), (40, 0), (40, 120), (10, 120), (10, 100), (30.5, 100), (30.5, 20),
                                          (10, 20)]),
                       "Rotor": Turned([(0, 0), (9.99, 0), (9.99, 25), (30, 25), (30, 95), (9.99, 95), (9.99, 120),
                                        (0, 120)])},
                      [Instance("Housing"), Instance("Rotor")], ((0, 30, 90), (0, 30.5, 90)), surface=True)

        def review(datum: int | tuple[int, int], second: float = 0) -> tuple[str, float]:
            drawing = (Drawing(step.assembly(model.solids, model.instances, protocol=242))
                       .on("Housing").datum("A", (4, 8)).size(((4, 8),), 20, 0, 0.02).size((6,), 61, -0.03, 0.03)
                       .frame("position", 6, 0.04, "A").on("Rotor").datum("A", datum).size(((2, 6),), 19.98, -0.01, 0)
                       .size((4,), 60, -0.02, 0.02).frame("circular_runout", 4, 0.04, "A"))
            if second:
                drawing.frame("circular_runout", 6, second, "A")
            return self.review(drawing, model.study(0.12), "--zones")[0]

        # (0.03 + 0.02)/2 of the sizes, (0.04 + 0.04)/2 of the zones, and (20.02 − 19.97)/2 of play
        self.assertEqual(review((2, 6)), ("pass", 0.03))
        self.assertEqual(review(2)[0], "incomplete")
        self.assertEqual(review(2, 0.2), ("fail", -0.07))

    def test_two_like_pilots_come_before_an_end_face(self) -> None:
        """After the face, each could lie to its own side of their datum, and no frame would bound that."""
        model = Model(
            {"Frame": Turned([(40, 0), (50, 0), (50, 100), (40, 100), (40, 90), (30.5, 90), (30.5, 10), (40, 10)]),
             "Shield": Turned([(10, -15), (50, -15), (50, 0), (40, 0), (40, 4), (10, 4)]),
             "Rotor": Turned([(0, -15), (9.99, -15), (9.99, 20), (30, 20), (30, 80), (9.99, 80), (9.99, 115),
                              (0, 115)])},
            [Instance("Frame"), Instance("Shield"), Instance("Shield", (0, 0, 100), (0, 0, -1)), Instance("Rotor")],
            ((0, 30, 78), (0, 30.5, 78)), surface=True)
        result = self.allocate(step.assembly(model.solids, model.instances), model.study(0.3, "zones = true"))
        self.assertEqual([each["faces"] for each in result["datums"] if each["part"] == "Frame"], [[4, 8]])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
