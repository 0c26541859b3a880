"""Edits stackup.xlsx, and has LibreOffice recalculate it: workbook_test.py PROGRAM

Every expected value is a closed form that is worked out here. LibreOffice's figures and those of `analyse` on the
edited workbook are each held against it.
"""
import math
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import NamedTuple

import openpyxl

import step
from key_cases import MODELS, toml
from program import Answer, run
from step import Instance, Solid, rectangle

PROGRAM = Path(sys.argv[1]).resolve()
FOLDER = tempfile.TemporaryDirectory()
HERE = Path(FOLDER.name)

INFLATION = 1.2
HOSTILE = "=1+1", "+cmd|' /C x'!A0", "@SUM(1)"
FRAME = "name,nominal,tolerance,material\nframe,200,0.05,steel\nbar,-199.5,0.05,aluminium\n"
FRAME_GROWTH = 200 * 11.7e-6 - 199.5 * 23.1e-6
THREE = "name,nominal,tolerance,area,feature\na,50,0.1,40,plane\nb,-20,0.1,5,plane\nc,-29,0.1,10,plane\n"
TWO = "[[dimension]]; name = 'a'; nominal = 50; tolerance = 0.1; [[dimension]]; name = 'b'; nominal = 20; " \
      "tolerance = 0.1; "
PEG = ("model = 'pin.step'; [part.Plate]; tolerance = 0.05; [part.Peg]; tolerance = 0.02; [[requirement]]; "
       "from = { at = [0, 25, 5] }; to = { at = [35, 25, 15] }; tolerance = 0.25; stack = 'worst-case'")
POSTS = ({"Bed": Solid(rectangle(100, 40), 10), "Post": Solid(rectangle(30, 30), 100),
          "Prop": Solid(rectangle(10, 10), 100), "Lid": Solid(rectangle(90, 36), 8)},
         [Instance("Bed"), Instance("Post", (5, 5, 10)), Instance("Prop", (70, 15, 10)), Instance("Lid", (2, 2, 110))])

# An input, and its flags.
SOURCES = {
    "three.csv": (THREE, "--min", "0.75", "--max", "1.25"),
    "poor.csv": ("name,nominal,tolerance,cpk\na,50,0.1,0.5\nb,-20,0.01,\n", "--tolerance", "0.12"),
    "missing.csv": ("name,nominal,tolerance\na,50,0.1\nb,-20,\n", "--tolerance", "0.13"),
    "warm.csv": (FRAME, "--min", "0.2", "--temperature", "-20:80"),
    "crossed.csv": (FRAME, "--min", "0.45", "--max", "0.6", "--temperature", "-20:80"),
    "two.toml": (TWO + "[[requirement]]; formula = 'a - b'; tolerance = 0.1; [[requirement]]; formula = 'a + b'; "
                 "min = 69.7",),
    "names.toml": ("".join(f'[[dimension]]; name = "{name}"; part = "{name}"; nominal = 5; tolerance = 0.1; '
                           for name in HOSTILE) + '[[requirement]]; name = "=1+1"; tolerance = 0.3; sensitivities = {'
                   + ", ".join(f'"{name}" = 1' for name in HOSTILE) + "}",),
    "peg.toml": (PEG,),
    "guessed.toml": ("[part.Shim]; tolerance = 0.05; assumed = true; [[dimension]]; name = 'a'; nominal = 50; "
                     "tolerance = 0.1; [[dimension]]; name = 'b'; part = 'Shim'; nominal = 2; [[requirement]]; "
                     "formula = 'a - b'; tolerance = 0.2; assumed = true",),
    "posts.toml": ("model = 'posts.step'; " + "".join(f"[part.{part}]; tolerance = 0.02; " for part in
                                                      ("Post", "Prop", "Lid")) +
                   "[[requirement]]; from = { at = [50, 20, 10] }; to = { at = [50, 20, 118] }; tolerance = 0.1",),
}

# A source, and what is typed into its workbook: under a dimension's id and a heading on the sheet Parts, or into a cell
# of the first requirement's sheet.
EDITS = {
    "tighter": ("three.csv", {("a", "Tolerance ±"): 0.05}),
    "looser": ("three.csv", {("a", "Tolerance ±"): 0.2}),
    "shifted": ("three.csv", {("b", "Nominal"): 20.1, ("c", "Off centre"): -0.06}),
    "capable": ("three.csv", {("a", "Cpk"): 2, ("b", "Distribution"): "uniform", "B6": 1.33}),
    "worst": ("three.csv", {"B2": "worst-case"}),
    "spaced": ("three.csv", {"B2": "worst case"}),
    "limit as text": ("three.csv", {"B4": "0.9"}),
    "negative": ("three.csv", {("a", "Tolerance ±"): -0.3}),
    "formula for a term": ("three.csv", {"D21": "=0.6/2"}),
    "formula for a limit": ("three.csv", {("a", "Lower"): "=-2*0.25"}),
    "nameless": ("three.csv", {"A22": None, "B3": 0.15, "B4": None, "B5": None}),
    "poor": ("poor.csv", {}),
    "missing": ("missing.csv", {}),
    "warm": ("warm.csv", {("bar", "Tolerance ±"): 0.1}),
    "names": ("names.toml", {}),
    "guessed": ("guessed.toml", {}),
    "confirmed": ("guessed.toml", {("b", "Assumed"): None, "D1": None}),
    "play": ("peg.toml", {("Peg/diameter", "Tolerance ±"): 0.1}),
    "wider hole": ("peg.toml", {("Plate/diameter", "Nominal"): 10.8}),
    "rival": ("posts.toml", {("Prop/", "Tolerance ±"): 0.5}),
    "rival in error": ("posts.toml", {("Prop/", "Tolerance ±"): "±0.5"}),
    "rival of a thinner lid": ("posts.toml", {("Prop/", "Tolerance ±"): 0.5, ("Lid/", "Nominal"): 7}),
}


class Figures(NamedTuple):
    mean: float
    allowed: float
    stack: float
    verdict: str


def written(source: str) -> Path:
    return HERE / Path(source).stem / "stackup.xlsx"


def analyse(path: Path, *flags: str) -> Answer:
    return run(PROGRAM, HERE, "analyse", str(path), *flags)


def place(book: openpyxl.Workbook, where: str | tuple[str, str]):
    if isinstance(where, str):
        return book.worksheets[2][where]
    headings, *rows = book["Parts"].iter_rows()
    row = next(row for row in rows if row[3].value and row[0].value.startswith(where[0]))
    return row[[cell.value for cell in headings].index(where[1])]


def setUpModule() -> None:
    for name, model in (("pin", MODELS["pin"]), ("posts", POSTS)):
        (HERE / f"{name}.step").write_text(step.assembly(*model))
    for source, (text, *flags) in SOURCES.items():
        (HERE / source).write_text(toml(text.replace("@", "\\u0040")) if source.endswith(".toml") else text)
        answer = analyse(HERE / source, *flags, "--no-report", "--out", str(written(source).parent))
        assert written(source).exists(), f"{source}: {answer.said}"
    for name, (source, changes) in EDITS.items():
        book = openpyxl.load_workbook(written(source))  # saving drops every stored result
        for where, value in changes.items():
            place(book, where).value = value
        book.save(HERE / f"{name}.xlsx")
    subprocess.run(["soffice", "--headless", f"-env:UserInstallation={(HERE / 'profile').as_uri()}", "--convert-to",
                    "xlsx", "--outdir", "recalculated", *(f"{name}.xlsx" for name in EDITS)],
                   cwd=HERE, check=True, capture_output=True, timeout=240)


def recalculated(name: str) -> Path:
    return HERE / "recalculated" / f"{name}.xlsx"


def summary(name: str) -> dict[str, tuple]:
    return {row[0]: row[1:] for row in openpyxl.load_workbook(recalculated(name), data_only=True)["Summary"].values}


def shown(name: str) -> Figures:
    """Of the last requirement."""
    return Figures(*list(summary(name).values())[-1][:4])


class Workbook(unittest.TestCase):
    def assert_all_give(self, name: str, mean: float, allowed: float, stack: float) -> None:
        """LibreOffice, and `analyse` both before and after the recalculation."""
        found = {"LibreOffice": shown(name)}
        for path in (HERE / f"{name}.xlsx", recalculated(name)):
            answer = analyse(path)
            self.assertIn("requirements", answer.json, answer.said)
            own = answer.json["requirements"][0]
            found[f"analyse in {path.parent.name}"] = Figures(
                own["mean"], own["tolerance"], own["analysis"]["stack_up"], own["outcome"].upper())
        for who, figures in found.items():
            for got, expected in zip(figures, (mean, allowed, stack, "PASS" if stack <= allowed else "FAIL")):
                self.assertAlmostEqual(got, expected, msg=f"{who}: {figures}")

    def assert_neither_passes(self, name: str) -> None:
        self.assertNotEqual(shown(name).verdict, "PASS", "in LibreOffice")
        self.assertNotEqual(analyse(recalculated(name)).status, 0, "in analyse")

    def test_a_tolerance_moves_the_stack_the_cost_and_the_verdict(self) -> None:
        for name, half in (("tighter", 0.05), ("looser", 0.2)):
            with self.subTest(name):
                self.assert_all_give(name, 1, 0.25, INFLATION * math.hypot(half, 0.1, 0.1))
                cost = sum(0.0004 * 1.5 * area * size ** (0.55 / 3) / tolerance ** 0.55
                           for size, area, tolerance in ((50, 40, half), (20, 5, 0.1), (29, 10, 0.1)))
                self.assertAlmostEqual(summary(name)["Machining per assembly, min"][0], cost)
                self.assertAlmostEqual(analyse(recalculated(name)).json["cost"], cost)

    def test_a_nominal_and_an_offset_move_the_mean(self) -> None:
        self.assert_all_give("shifted", 0.96, 0.21, INFLATION * 0.1 * math.sqrt(3))

    def test_cpk_and_distribution(self) -> None:
        self.assert_all_give("capable", 1, 0.25, 3 * 1.33 * math.hypot(0.1 / 6, 0.1 / math.sqrt(3), 0.1 / 3))

    def test_the_worst_case(self) -> None:
        self.assert_all_give("worst", 1, 0.25, 0.3)

    def test_a_poor_process_does_not_pass_by_its_worst_case(self) -> None:
        self.assert_all_give("poor", 30, 0.12, INFLATION * math.hypot(0.1 / 0.5, 0.01))

    def test_one_limit_over_a_range_of_temperature(self) -> None:
        self.assert_all_give("warm", 0.5, 0.3 + 60 * FRAME_GROWTH, INFLATION * math.hypot(0.05, 0.1))

    def test_the_shifts_are_not_counted_twice(self) -> None:
        answer = analyse(written("warm.csv"), "--temperature", "-20:80")
        if answer.status != 2:
            self.assertAlmostEqual(answer.json["requirements"][0]["tolerance"], 0.3 + 60 * FRAME_GROWTH)

    def test_limits_that_the_range_crosses_fail_and_are_no_bad_input(self) -> None:
        answer = analyse(written("crossed.csv"))
        self.assertEqual(answer.status, 1, answer.said)

    def test_a_play_follows_the_tolerances_of_its_diameters(self) -> None:
        self.assert_all_give("play", 30, 0.25, 0.05 + (0.2 + 0.05 + 0.1) / 2)

    def test_a_play_follows_their_nominals(self) -> None:
        self.assert_all_give("wider hole", 30, 0.25, 0.05 + (0.8 + 0.05 + 0.02) / 2)

    def test_a_rival_fails_its_requirement(self) -> None:
        """The prop's ±0.5 is far over the ±0.1 allowed, whatever the lid's nominal."""
        for name in ("rival", "rival in error", "rival of a thinner lid"):
            with self.subTest(name):
                self.assert_neither_passes(name)

    def test_a_missing_tolerance_is_no_pass(self) -> None:
        self.assert_neither_passes("missing")

    def test_a_slip_is_no_pass(self) -> None:
        """Read as it was meant, each fails: a stack of ±0.3, a margin of 0.1, a tolerance of ±0.3, a limit of ±0.15."""
        for name in ("spaced", "limit as text", "negative", "nameless"):
            with self.subTest(name):
                self.assert_neither_passes(name)

    def test_a_formula_that_is_typed_over_another_counts_or_is_refused(self) -> None:
        for name in ("formula for a term", "formula for a limit"):
            with self.subTest(name):
                self.assertAlmostEqual(shown(name).stack, INFLATION * math.hypot(0.3, 0.1, 0.1))
                self.assert_neither_passes(name)

    def test_an_inserted_row_does_not_drop_a_requirement(self) -> None:
        """The first of the two stacks up to ±0.17, and allows ±0.1."""
        book = openpyxl.load_workbook(written("two.toml"))
        book.worksheets[2].insert_rows(19)
        book.save(HERE / "inserted.xlsx")
        self.assertNotEqual(analyse(HERE / "inserted.xlsx").status, 0)

    def test_what_was_assumed_stays_marked_until_the_mark_is_cleared(self) -> None:
        for name, assumed in (("guessed", True), ("confirmed", False)):
            with self.subTest(name):
                self.assertEqual(list(summary(name).values())[-1][4], "ASSUMED" if assumed else "given")
                result = analyse(recalculated(name)).json
                self.assertEqual([each["assumed"] for each in result["dimensions"]].count(True), assumed)
                self.assertEqual(result["requirements"][0]["assumed"], assumed)
                self.assertEqual("ASSUMED" in result["verdict"], assumed)
        said = [row[1] or "" for row in openpyxl.load_workbook(written("guessed.toml"))["Assumptions"].values]
        self.assertTrue(any("b ±0.05" in line for line in said) and any("1.2 times" in line for line in said), said)

    def test_a_shop_s_own_costs_are_read_back(self) -> None:
        """C = β·f_M·f_F·area·X^(k/3)/T^k; and with equal weights the optimum has T in proportion to b^(1/(k+2))."""
        (HERE / "shop.toml").write_text("k = 0.9\nbeta = 0.001\n[material]\ncermet = 7\n")
        (HERE / "dear.csv").write_text("name,nominal,tolerance,area,feature,material\na,50,0.1,40,plane,cermet\n"
                                       "b,-20,0.1,5,plane,cermet\n")
        analyse(HERE / "dear.csv", "--tolerance", "0.3", "--cost-model", "shop.toml", "--no-report", "--out", "dear")
        first, second = (0.001 * 7 * 1.5 * area * size ** 0.3 for size, area in ((50, 40), (20, 5)))
        self.assertAlmostEqual(analyse(written("dear")).json["cost"], (first + second) / 0.1 ** 0.9)
        freed = run(PROGRAM, HERE, "allocate", str(written("dear")), "--reallocate", "--no-report", "--out", "freed")
        a, b = (each["tolerance"] for each in freed.json["dimensions"])
        self.assertAlmostEqual(a / b, (first / second) ** (1 / 2.9), 5)
        self.assertIn("Remove --cost-model", analyse(written("dear"), "--cost-model", "shop.toml").said)

    def test_a_workbook_that_was_saved_elsewhere_is_not_replaced(self) -> None:
        for i, (saved, kept) in enumerate(((HERE / "tighter.xlsx", True), (recalculated("tighter"), True),
                                           (HERE / "three.csv", True), (written("poor.csv"), False))):
            with self.subTest(str(saved)):
                folder = HERE / f"again-{i}"
                folder.mkdir()
                shutil.copy(saved, folder / "stackup.xlsx")
                for _ in range(2):
                    analyse(HERE / "three.csv", *SOURCES["three.csv"][1:], "--no-report", "--out", str(folder))
                new = written("three.csv").read_bytes()
                self.assertEqual({path.name: path.read_bytes() for path in folder.glob("*.xlsx")},
                                 {"stackup.xlsx": saved.read_bytes(), "stackup-2.xlsx": new} if kept else
                                 {"stackup.xlsx": new})

    def test_text_stays_text(self) -> None:
        for path in (written("names.toml"), recalculated("names")):
            cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row
                     if cell.value in HOSTILE]
            self.assertEqual({(cell.value, cell.data_type) for cell in cells}, {(name, "s") for name in HOSTILE})
        answer = analyse(written("names.toml"))
        self.assertEqual({dimension["id"] for dimension in answer.json["dimensions"]}, set(HOSTILE))
        self.assertEqual(answer.json["requirements"][0]["name"], "=1+1")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
