"""Runs the commands of the README and the tutorial as they are written: manual_test.py PROGRAM SOURCE GEARBOX.step"""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import unittest
from pathlib import Path

PROGRAM, SOURCE, GEARBOX = (Path(argument).resolve() for argument in sys.argv[1:4])
MODELS = "machine.step", "Gehäuse.step"


def blocks(page: str, model: str) -> list[tuple[str, str]]:
    """The language and the text of each fenced block, with the reader's own model in place of machine.step."""
    text = (SOURCE / page).read_text(encoding="utf-8").replace("machine.step", model)
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


class Manual(unittest.TestCase):
    def enter(self, model: str) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())) / "Entwürfe für Öl"
        (self.folder / "build/bin").mkdir(parents=True)
        (self.folder / "build/bin/tolsmith").symlink_to(PROGRAM)
        shutil.copytree(SOURCE / "samples/tables", self.folder / "samples/tables")
        shutil.copy(GEARBOX, self.folder / model)

    def shell(self, line: str) -> None:
        environment = os.environ | {"EDITOR": "test -f", "PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(["sh", "-c", line], cwd=self.folder, env=environment, capture_output=True, text=True,
                              timeout=120)
        self.assertEqual(done.returncode, 0, f"{line}\n{done.stdout[-500:]}{done.stderr}")

    def follow(self, page: str, model: str, edit: bool = False) -> list[str]:
        """Returns the commands. With `edit`, the page's whole study replaces study.toml where the page shows it."""
        commands = []
        for language, text in blocks(page, model):
            if language == "toml" and edit and "model" in tomllib.loads(text):
                (self.folder / "study.toml").write_text(text, encoding="utf-8")
            for line in text.splitlines() if language == "sh" else []:
                if line.strip() and not line.startswith("./dev "):
                    self.shell(line)
                    commands.append(line)
        self.assertGreaterEqual(len(commands), 3, "the page's commands were not found")
        return commands

    def result(self) -> dict:
        return json.loads((self.folder / "results/result.json").read_text(encoding="utf-8"))

    def check_a_move(self, study: str, model: str, commands: list[str]) -> None:
        """The commands that read the study give the same tolerances after the folder has gone elsewhere."""
        before = self.result()["dimensions"]
        (self.folder.parent / "Archiv").mkdir()
        self.folder = self.folder.rename(self.folder.parent / "Archiv" / "Größe 2")
        (self.folder / "results/result.json").unlink()
        for line in commands:
            self.shell(line)
        self.assertEqual(self.result()["dimensions"], before)
        text = (self.folder / study).read_text(encoding="utf-8")
        self.assertEqual(((self.folder / study).parent / tomllib.loads(text)["model"]).resolve(),
                         (self.folder / model).resolve())
        self.assertNotIn("UTF-8", text)

    def test_the_readme_runs_as_written_and_its_folder_can_move(self) -> None:
        for model in MODELS:
            with self.subTest(model):
                self.enter(model)
                commands = self.follow("README.md", model)
                self.check_a_move("results/study.toml", model, commands[-2:])

    def test_the_tutorial_runs_on_the_scanned_study_and_its_folder_can_move(self) -> None:
        for model in MODELS:
            with self.subTest(model):
                self.enter(model)
                commands = self.follow("docs/tutorial.md", model)
                self.check_a_move("study.toml", model, commands[1:])

    def test_the_tutorial_runs_with_its_own_edit_and_its_folder_can_move(self) -> None:
        """The gap is drawn as 0.2, and two bearings of 0/−0.12 open it by 0.12 on average."""
        for model in MODELS:
            with self.subTest(model):
                self.enter(model)
                commands = self.follow("docs/tutorial.md", model, edit=True)
                end_play, screws = self.result()["requirements"]
                self.assertEqual(screws["kind"], "pattern")
                self.assertAlmostEqual(end_play["mean"], 0.32)
                for name in "report.html", "tolerances.csv", "annotated.step":
                    self.assertTrue((self.folder / "results" / name).is_file(), name)
                self.check_a_move("study.toml", model, commands[1:])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
