"""Stack-up sheets as people keep them, against sums worked by hand: sheets_test.py PROGRAM

Most sheets here mean one stack: a case of 50 ±0.2, less a gear of 30 0/-0.1 and a collar of 19 ±0.05.
By hand, its mean is 50 - 29.95 - 19 = 1.05, and its worst case is ±(0.2 + 0.05 + 0.05) = ±0.3.
A sheet is written on one line, with | between its rows.
"""
import random
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl

from program import Answer, run

PROGRAM = Path(sys.argv[1]).resolve()
KNOWN = (1.05, 0.3)
HEAD, ROWS = "Name,Nominal,Tol,Dir", "|Case,50,0.2,+|Gear,30,0/-0.1,-|Collar,19,0.05,-"
DIRECTED = HEAD + ROWS
SIGNED = "Name,Nominal,Tol|Case,50,0.2|Gear,-30,0/-0.1|Collar,-19,0.05"
UNSIGNED = SIGNED.replace(",-", ",")
SIDES = "|Case,+,50,0.2,0.2|Gear,-,30,0,0.1|Collar,-,19,0.05,0.05"
DEVIATIONS = "|Case,+,50,0.2,-0.2|Gear,-,30,0,-0.1|Collar,-,19,0.05,-0.05"


def with_column(sheet: str, cells: str) -> str:
    return "|".join(f"{row},{cell}" for row, cell in zip(sheet.split("|"), cells.split("|"), strict=True))


# Each must be read as the known stack.
LAYOUTS = {
    "a direction column": DIRECTED,
    "signed nominals": SIGNED,
    "plus and minus": "Name,Dir,Nominal,+Tol,-Tol" + SIDES,
    "snake case": "name,sign,nominal,tol_plus,tol_minus" + SIDES,
    "camel case": "Name,Dir,NominalValue,PlusTol,MinusTol" + SIDES,
    "upper and lower": "Name,Dir,Nominal,Upper,Lower" + DEVIATIONS,
    "German": "Benennung;Richtung;Nennmaß;Oberes Abmaß;Unteres Abmaß" + DEVIATIONS.replace(",", ";").replace(".", ","),
    "min and max": "Part,Dir,Min,Max|Case,+,49.8,50.2|Gear,-,29.9,30|Collar,-,18.95,19.05",
    "signed min and max": "Part,Min,Max|Case,49.8,50.2|Gear,-30,-29.9|Collar,-19.05,-18.95|Gap,0.75,1.35",
    "a column for each direction": "Name,+ Dims,- Dims,Tol|Case,50,,0.2|Gear,,29.95,0.05|Collar,,19,0.05",
    "a header of two rows": "Name,Dir,Nominal,Tolerance,|,,,Upper,Lower" + DEVIATIONS,
    "size and tolerance in one cell": "Name,Dimension,Dir|Case,50 ±0.2,+|Gear,30 +0/-0.1,-|Collar,19 ±0.05,-",
    "a thickness": DIRECTED.replace("Nominal", "Thickness"),
    "a drawing's tolerance": DIRECTED.replace("Tol", "Drawing tolerance"),
    "add and subtract": with_column(UNSIGNED, "Add/Sub|Add|Sub|Sub"),
    "increase and decrease": with_column(UNSIGNED, "Direction|increase|decrease|decrease"),
    "part numbers": with_column(DIRECTED, "P/N|4101|4102|4107"),
    "a worked signed nominal": with_column(DIRECTED, "Signed nominal|50|-30|-19"),
    "a quantity": "Name,Nominal,Tol,Qty|Case,50,0.2,1|Gear,-30,0/-0.1,1|Collar,-9.5,0.025,2",
    "repeated names": "Name,Nominal,Tol|Case,50,0.2|Ring,-30,0/-0.1|Ring,-9.5,0.025|Ring,-9.5,0.025",
    "zeros": "Name,Nominal,Tol,Dir|Case,50,0.2,+|Gear,30,0/-0.1,-|Collar,19,0,-|Runout,0,0.05,+",
    "a row of units": "Name,Nominal,Tol|,mm,µm|Case,50,200|Gear,-30,0/-100|Collar,-19,50",
    "a column of units": "Name,Nominal,Tol,Unit|Case,5,0.02,cm|Gear,-30,0/-0.1,mm|Collar,-19,0.05,mm",
    "deviations in µm": "Name,Dir,Nominal (mm),Upper (µm),Lower (µm)"
                        "|Case,+,50,200,-200|Gear,-,30,0,-100|Collar,-,19,50,-50",
    "titles, a total and notes": f"Idler end play|Checked in May||{DIRECTED}|Total,1,0.3,||Shim it if it binds",
    "extremes underneath": DIRECTED + "||Maximum,1.35,,|Minimum,0.75,,",
    "extremes under signed nominals": SIGNED + "||Max gap,1.35,|Min gap,0.75,",
    "results underneath": DIRECTED + "||Method,Nominal,Min,Max|Worst case,1.05,0.75,1.35|RSS,1.05,0.84,1.26",
    "a total with no label": SIGNED + "|,1,",
    "a subtotal": "Name,Nominal,Tol|Gear,-30,0/-0.1|Collar,-19,0.05|Total rotor,-49,0.1|Case,50,0.2",
    "a subtotal for each side": "Name,Nominal,Tol|Case,48,0.1|Lid,2,0.1|Case total,50,0.2|Gear,-30,0/-0.1"
                                "|Collar,-19,0.05|Rotor total,-49,0.1",
    "a total halfway": "Name,Nominal,Tol|Gear,-30,0/-0.1|Collar,-19,0.05|Total,-49,0.1|Case,48,0.1|Lid,2,0.1",
    "a flatness under the total": SIGNED.replace("0.2", "0.1") + "|Total,1,0.2|Lid flatness,0,0.1",
    "a total halfway, as exact as what follows": "Name,Nominal,Tol|Gear,-30,0/-0.2|Collar,-19.05,0.05|Total,-49.05,"
                                                 "|Case,50,0.15",
    "results under wider headings": SIGNED + "||,Nominal,Tol,Min,Max|,1.05,0.3,0.75,1.35",
    "a float under the total": DIRECTED + "|Total,1,0.3,|Max float,,1.35,",
    "results under like headings": SIGNED + "||Result,Nominal,Tol|Arithmetic,1.05,0.3",
    "spare rows of a form": DIRECTED + "|,0,0,|,0,0,",
    "a part named like a note": SIGNED.replace("Case", "Case to spec 12"),
    "a customer's limits underneath": SIGNED + "||Customer spec,1,0.5",
    "a summary that starts beside the header": with_column(DIRECTED, ",Results,|,Mean,1.05|,Worst case,0.3|,,"),
    "bare signs over the sizes": "+,-,Tolerance,Name|50,,0.2,Case|,29.95,0.05,Gear|,19,0.05,Collar|50,48.95,,Totals",
    "left and right": "Name,Right (+),Left (-),Tol|Case,50,,0.2|Gear,,29.95,0.05|Collar,,19,0.05",
    "a section for each direction": "Name,Nominal,Tol|Positive contributors|Case,50,0.2|Subtotal,50,"
                                    "|Negative contributors|Gear,30,0/-0.1|Collar,19,0.05|Subtotal,49,",
    "a rule of dashes": SIGNED.replace("|Case", "|-----,-,-|Case"),
    "sections of signed sizes": "Name,Nominal,Tol|Negative contributors|Gear total length,-30,0/-0.1|Collar,-19,0.05"
                                "|Other|Case,50,0.2",
    "a heading that says which way is plus": DIRECTED.replace("Dir", "Direction (+ = right)"),
    "a float with a word for its size": SIGNED.replace("0.2", "0.1|Max float,0,0.1"),
    "a halved diameter": "Name,Nominal,Tol,Factor|Case,100,⌀0.4,0.5|Gear,30,0/-0.1,-1|Collar,19,0.05,-1",
    "contributions of one": with_column(UNSIGNED, "Contribution|+1|-1|-1"),
    "a sign for each limit": "Name,Sign,Max,Sign,Min|Case,+,50.2,+,49.8|Gear,-,29.9,-,30|Collar,-,18.95,-,19.05",
    "material conditions": "Name,Dir,MMC,LMC|Case,+,49.8,50.2|Gear,-,30,29.9|Collar,-,19.05,18.95",
    "both limits in one cell": "Name,Dir,Dimension|Case,+,49.8-50.2|Gear,-,30/29.9|Collar,-,18.95 - 19.05",
    "whole widths": "Name,Nominal,Total tolerance|Case,50,0.4|Gear,-29.95,0.1|Collar,-19,0.1",
    "limits and their width": "Name,Dir,Min,Max,Tolerance|Case,+,49.8,50.2,0.4|Gear,-,29.9,30,0.1"
                              "|Collar,-,18.95,19.05,0.1",
    "a share of the size": DIRECTED.replace("0.2", "0.4%"),
    "a zone and a basic size": DIRECTED.replace("0.05", "BASIC") + "|Hole position,0,⌀0.1,+",
    "± under one side": ("Name,Dir,Nominal,Upper,Lower" + DEVIATIONS).replace("0.2,-0.2", "±0.2,"),
    "a number off": "Name,Nominal,Tol,No. off|Case,50,0.2,1|Gear,-30,0/-0.1,1|Collar,-9.5,0.025,2",
    "sizes in two units": "Name,Dir,Nominal (mm),Nominal (in),Tol (mm)|Case,+,50,1.9685,0.2|Gear,-,30,1.1811,0/-0.1"
                          "|Collar,-,19,0.748,0.05",
    "units between two rows of headings": "Name,Dir,mm,µm|,,Nominal,Tol|Case,+,50,200|Gear,-,30,0/-100|Collar,-,19,50",
    "a stack that runs across": "Idler|,Case,Gear,Collar|Direction,+,-,-|Nominal,50,30,19|Tol,0.2,0/-0.1,0.05",
}

# Each is another stack, with its mean and worst case by hand.
STACKS = {
    # 50.1 - 30 - 20, and 0.1 + 0.05 + 0.05
    "a last part as long as the others": (HEAD + "|Gear,30,0.05,-|Hub,20,0.05,-|Case,50.1,0.1,+", 0.1, 0.2),
    # 49.05 - 30 - 19, and 0.2 + 0.1 + 0.05
    "a total length that adds": (HEAD + "|Gear,30,0.1,-|Hub,19,0.05,-|Total case length,49.05,0.2,+", 0.05, 0.35),
    # 490.5 - 300 - 190
    "a pocket for a stack": (HEAD + "|Core,300,0.1,-|Cap,190,0.05,-|Stack pocket,490.5,0.2,+", 0.5, 0.35),
    # 20.0105 - 19.9865, and 0.0105 + 0.0065
    "a fit in µm": ("Name,Dir,Nominal (mm),Upper (µm),Lower (µm)|Bore,+,20,21,0|Pin,-,20,-7,-20", 0.024, 0.017),
    # 50 - 0.1, and 0.2 + 0.1
    "limits below a zero": ("Name,Dir,Nominal,Min,Max|Case,+,50,49.8,50.2|Sag,+,0,-0.2,0", 49.9, 0.3),
    # 50 - 0.1, and 0.2 + 0.2
    "limits on both sides of zero": ("Name,Dir,Min,Max|Case,+,49.8,50.2|Offset,+,-0.3,0.1", 49.9, 0.4),
    # 0.03 + 0.01 + 0.02 + 0.04
    "a clearance among offsets": ("Name,Nominal,Tol|Bore,0,0.03|Ring,0,0.01|Radial clearance,0,0.02|Shaft,0,0.04",
                                  0, 0.1),
    # 80 + 20 - 100, and 0.1 + 0.05 + 0.1 + 0.08
    "a play between shafts in line": (HEAD + "|Motor,80,0.1,+|Pad,20,0.05,+|Pump,100,0.1,-|Radial play,0,0.08,+",
                                      0, 0.33),
    # 10 + 20, and 0.1 + 0.1
    "a note under a total of sizes that add": ("Name,Nominal,Tol|Plate,+10,0.1|Spacer,+20,0.1|Total,30,0.2"
                                               "|Measured,30.08,0.12", 30, 0.2),
    # 60 - 15 - 45, and 0.1 + 0.06 + 0.1
    "a gap of nothing": (HEAD + "|Case,60,0.1,+|Ring,15,0.06,-|Hub,45,0.1,-|Gap,0,0.3,", 0, 0.26),
    # 20.0105 - 19.9865, and 0.0105 + 0.0065
    "classes beside their limits": ("Name,Dir,Fit,Max,Min|Bore,+,H7,20.021,20|Pin,-,g6,19.993,19.98", 0.024, 0.017),
    # 0.03 + 0.01
    "the result of offsets": ("Name,Nominal,Tol|Bore,0,0.03|Ring,0,0.01|Radial play,0,0.04", 0, 0.04),
    # 20.0105 - 20.0285, and 0.0105 + 0.0065
    "classes beside their figures": ("Name,Dir,Nominal,Fit,Upper,Lower|Bore,+,20,H7,0.021,0|Pin,-,20,p6,+0.035,+0.022",
                                     -0.018, 0.017),
    # 1¼ - ¾ inches, and 0.02 + 0.01 inches
    "fractions of an inch": ("Unit of measure:,Inch|Name,Dir,Nominal,Tol|Case,+,1 1/4,0.02|Gear,-,3/4,0.01",
                             12.7, 0.762),
}

# The limits that each states, or None if it has only results.
LIMITS = {
    f"LSL,0.5|USL,1.2||{DIRECTED}": (0.5, 1.2),
    f"{DIRECTED}||Min gap required,0.5|Max gap allowed (µm),1600": (0.5, 1.6),
    f"Specification,DS-1042|Target,1|LSL,0.5|USL,1.2||{DIRECTED}": (0.5, 1.2),
    f"Requirement,Min,Max|End play,0.5,1.6||{DIRECTED}": (0.5, 1.6),
    f"{SIGNED}|Allowable end float,1,+0.6/-0.5": (0.5, 1.6),
    with_column(DIRECTED + "|Max gap allowed,1600,,", "Unit|mm|mm|mm|µm"): (None, 1.6),
    f"{DIRECTED}||Min gap required,1/2": (0.5, None),
    f"{DIRECTED}||Requirement,Nominal,Upper,Lower|End play,1,0.5,-0.5": None,
    with_column(DIRECTED, ",LSL,USL|,49.8,50.2|,29.9,30|,18.95,19.05"): None,
    f"{DIRECTED}||,PPM|LSL,120|USL,340": None,
    f"{DIRECTED}||Lower spec limit,0.5|Upper limit,1.2": None,
    f"{DIRECTED}||Min gap,0.75|Max gap,1.35": None,
    f"LSL,0.5||{DIRECTED}||Lower spec limit,0.6": None,
    "Name,Dir,LSL,USL|Case,+,49.8,50.2|Gear,-,29.9,30|Collar,-,18.95,19.05": None,
}

# Each has something that may change the answer and is not used, so it must have this warning.
WARNED = {
    "row-in-doubt": [
        *(DIRECTED.replace("Collar", name) for name in ("Collar (2x)", "2 x Collar", "Collar (2 off)", "Collar ×2")),
        SIGNED + "|Assembly tolerance,0,0.2",
        SIGNED + "|Total,1,0.3|Bender,0,0.32",
        SIGNED.replace("|Gear", "|Hole position Ø0.4 MMC,,|Gear"),
        "Name,Nominal,Tol|Case,48,0.1|Lid,2,0.1|Case assembly,50,0.2|Gear,-30,0.1",
    ],
    "limits-in-doubt": [
        *(f"{DIRECTED}||{rows}" for rows in ("Spec limits,0.5,1.2", "Requirement,>0.8", "Required gap,,,0.8 - 1.2",
                                             "LSL,0.5|Gap must not exceed,1.2")),
        *(f"{row}|LSL,0.5|USL,1.6||{DIRECTED}" for row in ("Required Cpk,1.67", "Method,Worst case")),
    ],
}

# Each may be refused, but if it is read, it must be read so.
DOUBTFUL = {
    "a target under the rows": (SIGNED + "||Target gap,0.9,0.5", *KNOWN),
    "the gap above the rows": (SIGNED.replace("|Case", "|Gap,1.05,0.3|Case"), *KNOWN),
    "a rounded gap": (SIGNED.replace("50,", "50.004,") + "|Gap,1.05,0.3", 1.054, 0.3),
    "a tolerance in the nominal's cell": (SIGNED.replace("-19,0.05", "-19 ±0.05,"), *KNOWN),
    "a reference size in brackets": (DIRECTED.replace("50", "(50)"), *KNOWN),
    "signs under another heading": (with_column(UNSIGNED.replace("50", "+50"), "Effect|+|-|-"), *KNOWN),
    "units over the header": (",mm,µm|Name,Nominal,Tol|Case,50,200|Gear,-30,0/-100|Collar,-19,50", *KNOWN),
    "µm in a title": ("Tolerances in µm|Name,Nominal,Tol|Case,50,200|Gear,-30,0/-100|Collar,-19,50", *KNOWN),
    "inches in a product's name": ("Hub for a wheel of 26 inches|" + SIGNED, *KNOWN),
    # A further ±0.03
    "a runout with no nominal": (DIRECTED + "|Runout,,±0.03,", 1.05, 0.33),
    "a clearance with no nominal": (DIRECTED + "|Bolt clearance,,0.03,", 1.05, 0.33),
    "a total runout": (SIGNED + "|Total runout,0,0.03", 1.05, 0.33),
    # A second collar: 1.05 - 19, and 0.3 + 0.05
    "a count of items": (with_column(DIRECTED, "Item count|1|1|2"), -17.95, 0.35),
    "a quantity in all": (with_column(DIRECTED, "Total qty|1|1|2"), -17.95, 0.35),
    # Half of the collar: 1.05 + 9.5, and 0.3 - 0.025
    "a link's ratio": (with_column(DIRECTED, "Link ratio|1|1|0.5"), 10.55, 0.275),
    # 2 - 1 inches, and 0.02 + 0.01 inches
    "inch in a title": ("All dimensions in inch|Name,Nominal,Tol|Case,2,0.02|Gear,-1,0.01", 25.4, 0.762),
    "inches in a corner": ("(inches)|Name,Nominal,Tol|Case,2,0.02|Gear,-1,0.01", 25.4, 0.762),
    "inches in a note": ("Name,Nominal,Tol|Case,2,0.02|Gear,-1,0.01|All dimensions in inches", 25.4, 0.762),
    "inches over one limit": ("Name,Dir,Min,Max (in)|Case,+,1.98,2.02|Gear,-,0.99,1.01", 25.4, 0.762),
    # 0.5 - 0.2, and 0.3 + 0.15
    "wide deviations": ("Name,Dir,Nominal,Upper,Lower|Pad,+,0.5,0.3,0.3|Film,-,0.2,0.15,0.15", 0.3, 0.45),
}

# Each must be refused, in a message with these words.
REFUSED = {
    "no direction": (UNSIGNED, "--all-add"),
    "an unknown column": (with_column(DIRECTED, "Wear|0.1|0|0"), "--column"),
    "an unknown column with a familiar word": (with_column(DIRECTED, "Thermal effect|0.1|0|0"), "--column"),
    "an unknown column in later rows": ("Rev,Name,Nominal,Tol,Wear|2,Case,50,0.2,|,Gear,-30,0.1,0.3", "--column"),
    "an exported error": (DIRECTED.replace("19", "#REF!"), "#REF!"),
    "LibreOffice's error": (SIGNED + "|Shim,Err:502,", "Err:502"),
    "a size to be decided": (SIGNED + "|Shim,TBD,", "TBD"),
    "two stacks": (f"{DIRECTED}||Radial play|{HEAD}|Bore,20,0.1,+|Pin,19,0.1,-", ""),
    "two stacks under one header": (f"{DIRECTED}|Gap,1,,||Bore,20,0.1,+|Pin,19,0.1,-", "second stack"),
    "a stack under two headers": (f"{HEAD}|Case,50,0.2,+||Shaft parts,Nominal,Tol,Dir|Gear,30,0.1,-", "second stack"),
    "two stacks under their titles": (f"{HEAD}|Stack 1{ROWS}||Stack 2|Bore,20,0.1,+|Pin,19,0.1,-", "second stack"),
    "a spring stack as long as the gap": (HEAD + "|Case,12,0.1,+|Lid,10,0.1,-|Spring stack,2,0.5,+", "rename"),
    "a class that is not its figures": ("Name,Dir,Nominal,+Tol,-Tol|Bore,+,20H7,0.021,0|Pin,-,20p6,0.035,0.022",
                                        "agree"),
    "a fit that is not its figures": ("Name,Dir,Nominal,Fit,+Tol,-Tol|Bore,+,12,F7,0.034,0.016|Pin,-,12,h6,0,0.011",
                                      "agree"),
    "sizes in feet": ("Name,Nominal,Tol|,ft,in|Beam,10,0.1|Post,-9,0.1", "Nominal ft"),
    "an expansion by the degree Fahrenheit": ("Name,Nominal,Tol,CTE|,in,in,µin/in/°F|Case,2,0.01,6.5|Bar,-1,0.01,12.8",
                                              "°F"),
    "an expansion in mm by the metre": (with_column(DIRECTED, "CTE|0.0117|0.0231|0.0117"), "mm/m"),
    "a column of two stacks": (with_column(DIRECTED + "|Pin,9,0.1,-", "Loop|axial|axial|radial|radial"), "Loop"),
    "a last row that is the sum": (SIGNED + "|Assembly,1,0.17", "put a +"),
    "a zone that its row's ± leaves out": (with_column(DIRECTED + "|Hole,0,0,+", "Tolerance zone||||0.4"), "agree"),
    "a class beside zeros": (with_column("Name,Dir,Nominal,+Tol,-Tol|Bore,+,9,0,0|Pin,-,8,0,1", "Fit|H7|"), "Fit"),
    "a delta alone": (DIRECTED.replace("Tol", "Delta"), "Delta"),
    "a row under no section": ("Name,Nominal,Tol|Case,50,0.2|Negative contributors|Gear,30,0.1", "no heading"),
    "one-sided by a word": (with_column(DIRECTED, "Type|plus only|bilateral|bilateral"), "--column"),
    "diameters and radii": (with_column(DIRECTED, "Kind|dia|rad|length"), "--column"),
    "numbers that may be quantities": ("Name,No.,Nominal,Tol|Case,1,50,0.2|Disc,5,-2,0.1|Plate,6,-6,0.1", "--column"),
}


class Size(NamedTuple):
    """In µm, so that its sums are exact."""
    name: str
    sign: int
    nominal: int
    upper: int
    lower: int
    count: int


def random_stack(chance: random.Random) -> list[Size]:
    names = ["Case", "Gear", "Collar", "Shim", "Cover", "Sleeve"]
    return [Size(chance.choice(names), [1, -1][i] if i < 2 else chance.choice([1, -1]),
                 100 * chance.randint(20, 900), 5 * chance.randint(0, 40), -5 * chance.randint(1, 40),
                 chance.choice([1, 1, 1, 2, 3])) for i in range(chance.randint(2, 7))]


def random_layout(chance: random.Random, stack: list[Size]) -> list[list[Any]]:
    if chance.random() < 0.5:
        stack = [size._replace(count=1) for size in stack for _ in range(size.count)]
    columns: dict[str, list[Any]] = {chance.choice(["Name", "Description", "Part"]): [size.name for size in stack]}

    def add(heading: str, micrometres: list[int], fine: bool = False) -> None:
        columns[heading + (" (µm)" if fine else " [mm]")] = [each if fine else each / 1000 for each in micrometres]

    form, fine = chance.choice(["sides", "deviations", "limits"]), chance.random() < 0.3
    signed = form != "limits" and chance.random() < 0.4
    if form != "limits" or chance.random() < 0.5:
        add(chance.choice(["Nominal", "Dimension"]), [s.nominal * (s.sign if signed else 1) for s in stack])
    if form == "limits":
        add("Max", [size.nominal + size.upper for size in stack])
        add("Min", [size.nominal + size.lower for size in stack])
    else:
        high, low = chance.choice([("+Tol", "-Tol"), ("Plus", "Minus")] if form == "sides" else
                                  [("Upper", "Lower"), ("Upper deviation", "Lower deviation")])
        add(high, [size.upper for size in stack], fine)
        add(low, [-size.lower if form == "sides" else size.lower for size in stack], fine)
    if not signed:
        words = chance.choice([("+", "-"), (1, -1), ("add", "subtract"), ("→", "←")])
        columns[chance.choice(["Direction", "Sign", "+/-"])] = [words[size.sign < 0] for size in stack]
    if any(size.count > 1 for size in stack):
        columns[chance.choice(["Qty", "Quantity"])] = [size.count for size in stack]
    if chance.random() < 0.5:
        columns["Notes"] = [chance.choice(["ground", "as cast", None]) for _ in stack]
    order = chance.sample(list(columns), len(columns))
    titles: list[list[Any]] = [["Idler end play"], []] if chance.random() < 0.5 else []
    return titles + [order] + [[columns[heading][i] for heading in order] for i in range(len(stack))]


def cells_of(sheet: str) -> list[list[Any]]:
    def value(text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            return text or None
    return [[value(text) for text in row.split(",")] for row in sheet.split("|")]


def open_cell(value: Any) -> str:
    if value is None:
        return "<table:table-cell/>"
    kind = f'office:value-type="float" office:value="{value}"' if isinstance(value, (int, float)) else \
        'calcext:value-type="error"' if value.startswith("#") else 'office:value-type="string"'
    return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"


class SheetsTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def csv(self, sheet: str) -> str:
        (self.folder / "stack.csv").write_text(sheet.replace("|", "\n") + "\n", encoding="utf-8")
        return "stack.csv"

    def xlsx(self, merged: str = "", **sheets: list[list[Any]]) -> str:
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cells in merged.split():
                sheet.merge_cells(cells)
        book.save(self.folder / "stack.xlsx")
        return "stack.xlsx"

    def ods(self, padding: int = 0, **sheets: list[list[Any]]) -> str:
        """Each sheet ends as LibreOffice ends it, in a long run of empty rows."""
        rest = ('<table:table-row table:number-rows-repeated="1048000">'
                '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>')
        tables = "".join(f'<table:table table:name="{name}">'
                         + "".join(f"<table:table-row>{''.join(map(open_cell, row))}</table:table-row>" for row in rows)
                         + rest + "</table:table>" for name, rows in sheets.items())
        spaces = " ".join(f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
                          for each in ("office", "table", "text"))
        spaces += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
        with zipfile.ZipFile(self.folder / "stack.ods", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet", zipfile.ZIP_STORED)
            archive.writestr("content.xml", f"<office:document-content {spaces}><office:body><office:spreadsheet>"
                             f"{tables}{' ' * padding}</office:spreadsheet></office:body></office:document-content>")
        return "stack.ods"

    def analyse(self, file: str, *flags: str) -> Answer:
        return run(PROGRAM, self.folder, "analyse", file, "--units", "mm", *flags)

    def stacks_to(self, answer: Answer, mean: float, worst: float) -> None:
        self.assertNotIn("error", list(answer.json), answer.said)
        stack = answer.json["requirements"][0]
        self.assertEqual((round(stack["mean"], 7), round(stack["analysis"]["worst_case"], 7)), (mean, worst))
        self.assertEqual(answer.status, 0, answer.said)

    def refuses(self, answer: Answer, *words: str) -> None:
        self.assertEqual(answer.status, 2, answer.said)
        for word in words:
            self.assertIn(word, answer.json["error"]["message"])

    def is_not_misread(self, answer: Answer, mean: float, worst: float) -> None:
        if answer.status != 2:
            self.stacks_to(answer, mean, worst)

    def test_layouts_of_one_stack(self) -> None:
        for name, sheet in LAYOUTS.items():
            with self.subTest(name):
                self.stacks_to(self.analyse(self.csv(sheet)), *KNOWN)

    def test_other_stacks(self) -> None:
        for name, (sheet, mean, worst) in STACKS.items():
            with self.subTest(name):
                self.stacks_to(self.analyse(self.csv(sheet)), mean, worst)

    def test_doubtful_sheets_are_right_or_refused(self) -> None:
        for name, (sheet, mean, worst) in DOUBTFUL.items():
            with self.subTest(name):
                self.is_not_misread(self.analyse(self.csv(sheet)), mean, worst)

    def test_refusals(self) -> None:
        for name, (sheet, word) in REFUSED.items():
            with self.subTest(name):
                self.refuses(self.analyse(self.csv(sheet)), word)

    def test_random_stacks_in_random_layouts(self) -> None:
        for seed in range(30):
            chance = random.Random(seed)
            stack = random_stack(chance)
            rows = random_layout(chance, stack)
            text = "|".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)
            with self.subTest(seed=seed, sheet=text):
                file = self.csv(text) if seed % 3 == 0 else (self.xlsx if seed % 3 == 1 else self.ods)(Stack=rows)
                self.stacks_to(self.analyse(file),
                               sum(s.count * s.sign * (2 * s.nominal + s.upper + s.lower) for s in stack) / 2000,
                               sum(s.count * (s.upper - s.lower) for s in stack) / 2000)

    def test_each_column_is_reported(self) -> None:
        said = " ".join(self.analyse(self.csv(with_column(DIRECTED, "Notes|cast||"))).json["assumptions"])
        for words in ('"Name" as name', '"Nominal" as nominal', '"Tol" as tolerance', '"Dir" as direction', '"Notes"'):
            self.assertIn(words, said)

    def test_remedies(self) -> None:
        file = self.csv(with_column(DIRECTED, "Lever|1|1|0.5"))
        self.refuses(self.analyse(file), "Lever", "--column E=")
        self.stacks_to(self.analyse(file, "--column", "Lever=ignore"), *KNOWN)
        self.stacks_to(self.analyse(file, "--column", "E=sensitivity"), 10.55, 0.275)  # half of the collar
        self.stacks_to(self.analyse(self.csv(UNSIGNED), "--all-add"), 98.95, 0.3)  # 50 + 29.95 + 19

    def test_workbooks(self) -> None:
        other = cells_of(HEAD + "|Bore,20,0.1,+|Pin,19,0.1,-")
        for write in (self.xlsx, self.ods):
            with self.subTest(write.__name__):
                self.stacks_to(self.analyse(write(Cover=[["Idler"], ["Issue", 2]], Axial=cells_of(DIRECTED))), *KNOWN)
                file = write(Radial=other, Axial=cells_of(DIRECTED))
                self.refuses(self.analyse(file), "Radial", "Axial", "A1", "--sheet")
                self.stacks_to(self.analyse(file, "--sheet", "Axial"), *KNOWN)
                self.refuses(self.analyse(write(Axial=cells_of(UNSIGNED))), "Axial!B2", "direction")
                self.refuses(self.analyse(write(Axial=cells_of(DIRECTED.replace("19", "#REF!")))), "Axial!B4", "#REF!")

    def test_an_unknown_column_of_errors_or_formulas(self) -> None:
        for cell in ("#REF!", "=1/10"):
            with self.subTest(cell):
                rows = cells_of(with_column(DIRECTED, "Wear" + f"|{cell}" * 3))
                self.refuses(self.analyse(self.xlsx(Axial=rows)), "Axial!E")

    def test_a_unit_merged_over_two_rows(self) -> None:
        rows = cells_of("Name,Nominal,Tol,Unit|Case,50,0.2,mm|Gear,-1,0.01,in|Collar,-0.5,0.01,")
        # 50 - 25.4 - 12.7, and 0.2 + 2 × 0.254
        self.is_not_misread(self.analyse(self.xlsx("D3:D4", Axial=rows)), 11.9, 0.708)

    def test_limits_in_the_sheet(self) -> None:
        for sheet, limits in LIMITS.items():
            with self.subTest(sheet):
                answer = self.analyse(self.csv(sheet))
                stack = answer.json["requirements"][0]
                self.assertAlmostEqual(stack["mean"], KNOWN[0])
                self.assertEqual((stack.get("min"), stack.get("max")), limits or (None, None))
                self.assertEqual(answer.status, limits == (0.5, 1.2), answer.said)
                self.assertEqual(self.analyse("stack.csv", "--min", "0.1").json["requirements"][0]["min"], 0.1)

    def test_what_a_workbook_shows_besides_its_values(self) -> None:
        """Merged cells, a sign in a number's format and a struck row, also as LibreOffice saves them."""
        sheets = {
            "direction": ("D3:D4", DIRECTED.removesuffix("-")),
            "sides": ("D2:E2", ("Name,Dir,Nominal,+Tol,-Tol" + SIDES).replace("0.2,0.2", "0.2,")),
            "stacked": ("A3:A4 B3:B4 C3:C4", "Name,Dir,Nominal,Tol|Case,+,50,0.2|Gear,-,30,0|,,,-0.1|Collar,-,19,0.05"),
            "note": ("A2:A3 B2:B3 C2:C3 D2:D3",
                     "Name,Dir,Min,Max,Notes|Case,+,49.8,50.2,cast|,,,,bored|Gear,-,29.9,30|Collar,-,18.95,19.05"),
            "sign": ("", "Name,Dir,Nominal,+Tol,-Tol|Case,+,49,1.2,0.8|Gear,-,30,0,-0.1|Collar,-,19,0.05,-0.05"),
            "signs": ("", "Name,Dir,Nominal,+Tol,-Tol" + SIDES),
            "struck": ("", DIRECTED.replace("|Case", "|Old case,51,0.3,+|Case")),
        }
        for name, (merged, sheet) in sheets.items():
            book = openpyxl.load_workbook(self.folder / self.xlsx(merged, Axial=cells_of(sheet)))
            for cell in book.active["E"] if name.startswith("sign") else ():
                cell.number_format = "+0.00;-0.00;0"
            book.active["B2"].font = openpyxl.styles.Font(strike=name == "struck")
            book.save(self.folder / f"{name}.xlsx")
        subprocess.run(["soffice", "--headless", f"-env:UserInstallation={(self.folder / 'profile').as_uri()}",
                        "--convert-to", "ods", *(f"{name}.xlsx" for name in sheets)],
                       cwd=self.folder, check=True, capture_output=True, timeout=240)
        for file in (name + ending for name in sheets for ending in (".xlsx", ".ods")):
            with self.subTest(file):
                self.stacks_to(self.analyse(file), *KNOWN)

    def test_a_cell_of_a_stack_that_runs_across_is_named_where_it_stands(self) -> None:
        rows = cells_of(",Case,Gear,Collar|Nominal,50,-30,#REF!|Tol,0.2,0.1,0.05")
        self.refuses(self.analyse(self.xlsx(Axial=rows)), "Axial!D2", "#REF!")

    def test_a_column_after_an_empty_one_still_counts(self) -> None:
        stack = self.analyse(self.csv(with_column(DIRECTED, ",Cpk|,0.5|,1|,1"))).json["requirements"][0]
        self.assertAlmostEqual(stack["analysis"]["rss"] ** 2, 0.4 ** 2 + 2 * 0.05 ** 2)

    def test_what_is_in_doubt_is_warned_of(self) -> None:
        plain = [DIRECTED.replace("Collar", name) for name in ("Collar 20x26", "Collar 20 x 26", "Screw M6 x 20")]
        for code, sheets in (*WARNED.items(), (None, [*plain, f"LSL,0.5||{SIGNED}|Worst case,1,0.3|Spec,1,±0.5"])):
            for sheet in sheets:
                with self.subTest(sheet):
                    codes = {each["code"] for each in self.analyse(self.csv(sheet)).json["warnings"]}
                    self.assertEqual(codes & set(WARNED), {code} - {None})

    def test_the_usual_units_of_an_expansion(self) -> None:
        """50 K hotter, the case of 50 has grown by 23e-6 of that, and the 49 in it by 12e-6."""
        for unit in "10^-6/K", "10⁻⁶/K", "µm/m/K", "ppm/°C":
            with self.subTest(unit):
                file = self.csv(with_column(DIRECTED, f"CTE ({unit})|23|12|12"))
                answer = self.analyse(file, "--max", "1.4", "--worst-case", "--temperature", "20:70")
                self.assertAlmostEqual(answer.json["requirements"][0]["margin"], 0.05 - 0.0575 + 0.0294, delta=1e-4)

    def test_the_middle_of_one_sided_limits_is_shown_in_full(self) -> None:
        file = self.csv("Name,Dir,Nominal,Upper,Lower|Bore,+,25,0.021,0|Pin,-,25,-0.007,-0.02")
        answer = run(PROGRAM, self.folder, "allocate", file, "--reallocate", "--max", "0.034", "--no-report")
        self.assertEqual([row["shown"]["nominal"] for row in answer.json["dimensions"]], ["25.0105", "24.9865"])

    def test_a_summary_beside_the_table(self) -> None:
        rows = cells_of(with_column(DIRECTED, ",,|,Mean,1.05|,Worst case,0.3|,,"))
        self.stacks_to(self.analyse(self.xlsx(Axial=rows)), *KNOWN)

    def test_a_workbook_that_unpacks_too_far(self) -> None:
        self.refuses(self.analyse(self.ods(65 << 20, Axial=cells_of(DIRECTED))), "64 MB")

    def test_a_table_for_allocation_keeps_every_row_and_name(self) -> None:
        for names in (["gear", "hub", "total length"], ["gear", "hub", "stack"], ["left", "right", "up"]):
            with self.subTest(names):
                file = self.csv("name,nominal,sensitivity,area,feature|{},10,1,5,plane|{},10,1,5,plane|{},20,-1,5,plane"
                                .format(*names))
                answer = run(PROGRAM, self.folder, "allocate", file, "--tolerance", "1", "--out", "out", "--no-report")
                self.assertEqual([row["id"] for row in answer.json["dimensions"]], names)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
