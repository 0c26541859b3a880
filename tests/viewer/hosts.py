"""What the viewer's tests share. Each is run as NAME_test.py BUILD, on an X display."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

BUILD = Path(sys.argv[1]).resolve()
SOURCE = Path(__file__).resolve().parents[2]
TOLSMITH, PLUGIN = BUILD / "bin/tolsmith", BUILD / "lib/tolsmith"
DRAW = shutil.which("occt-draw") or PLUGIN / "draw"  # the stock one, where there is one
AWKWARD = "a b {c $d [exit 9] \"e\" \\n é Ж 歯 𝄞"

# `keep` hands a value to the test. `refusal` gives the code and message of a command that must fail.
PRELUDE = r"""
encoding system utf-8
proc keep {name value} {set file [open kept/$name w]; puts -nonewline $file $value; close $file}
proc refusal {script} {
    if {![catch {uplevel 1 $script} message options]} {error "$script did not fail"}
    return "[lindex [dict get $options -errorcode] 1]: $message"
}
proc panel {script} {interp eval tolsmith_panel "$script; update"}
proc in_panel {script} {interp eval tolsmith_panel "update; $script"}
"""


def is_red(pixel: bytes) -> bool:
    return pixel[0] > 120 and max(pixel[1:]) < 45


def is_green(pixel: bytes) -> bool:
    return pixel[1] > 110 and pixel[0] < 40


def is_magenta(pixel: bytes) -> bool:
    return min(pixel[0], pixel[2]) > 120 and pixel[1] < 60


def is_yellow_or_orange(pixel: bytes) -> bool:
    return pixel[0] > 150 and pixel[1] > 90 and pixel[0] - pixel[2] > 70


class HostTest(unittest.TestCase):
    """Works in a folder with copies of the samples."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for sample in [*BUILD.glob("samples/*.toml"), *BUILD.glob("samples/*.step")]:
            shutil.copy(sample, self.folder)

    def call(self, *command: str | Path, status: int = 0, typed: str = "",
             **variables: str) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(command, cwd=self.folder, env=os.environ | variables, input=typed, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=300)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def command_line(self, *arguments: str, status: int = 0) -> Any:
        return json.loads(self.call(TOLSMITH, *arguments, "--json", status=status).stdout)

    def draw(self, script: str, **variables: str) -> dict[str, str]:
        """Runs the script in DRAW, and returns what it kept."""
        kept = self.folder / "kept"
        shutil.rmtree(kept, ignore_errors=True)
        kept.mkdir()
        (self.folder / "script.tcl").write_text(
            f"{PRELUDE}\nif {{[catch {{pload -Tolsmith\n{script}}}]}} {{puts $errorInfo; exit}}\nkeep end 1\nexit",
            encoding="utf-8")
        done = self.call(DRAW, "-f", "script.tcl", status=0, typed="", LD_LIBRARY_PATH=str(PLUGIN),
                         CSF_TolsmithDefaults=str(PLUGIN), **variables)
        values = {file.name: file.read_text(encoding="utf-8") for file in kept.iterdir()}
        self.assertIn("end", values, done.stdout + done.stderr)  # DRAW's exit status is always 0
        return values

    def pixels(self, *names: str) -> list[list[bytes]]:
        """Every seventh pixel of each PNG file, as Tk decodes it."""
        self.draw("".join(f"[image create photo -file $env(PICTURE{i})] write kept{i}.ppm -format ppm\n"
                          for i in range(len(names))), **{f"PICTURE{i}": name for i, name in enumerate(names)})
        bodies = [(self.folder / f"kept{i}.ppm").read_bytes().split(b"\n", 3)[3] for i in range(len(names))]
        return [[body[at:at + 3] for at in range(0, len(body), 21)] for body in bodies]

    def assert_same_numbers(self, ours: Any, theirs: Any) -> None:
        """Two results, whatever the order of their dimensions."""
        self.assertGreater(len(theirs["dimensions"]), 1)
        for key in ("nominal", "tolerance", "suggested", "cost"):
            expected = {each["id"]: each[key] for each in theirs["dimensions"]}
            self.assertEqual({each["id"] for each in ours["dimensions"]}, set(expected))
            for each in ours["dimensions"]:
                self.assertAlmostEqual(each[key], expected[each["id"]], places=6, msg=f"{key} of {each['id']}")
