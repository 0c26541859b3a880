"""`tolsmith view` and the example host, as a user runs them."""
import shutil
import sys
import unittest

from hosts import AWKWARD, BUILD, PLUGIN, SOURCE, TOLSMITH, HostTest, is_red, is_yellow_or_orange


class View(HostTest):
    def assert_coloured(self, *names: str) -> None:
        """The legend and the labels alone would come to a third of this."""
        for name, picture in zip(names, self.pixels(*names)):
            self.assertGreater(sum(map(is_yellow_or_orange, picture)), len(picture) / 100, name)

    def test_a_study_a_plain_model_and_an_annotated_one_are_pictured(self) -> None:
        self.command_line("allocate", "gearbox.toml", "--out", "out")
        inputs = ("gearbox.toml", "gearbox.step", "out/annotated.step")
        for i, name in enumerate(inputs):
            self.assertEqual(self.call(TOLSMITH, "view", name, "--snapshot", f"{i}.png").stdout, f"Wrote {i}.png\n")
        self.assert_coloured("0.png", "1.png", "2.png")

    def test_an_installed_copy_takes_any_path_in_any_locale(self) -> None:
        prefix = self.folder / "pre fix [é]"
        shutil.copytree(PLUGIN, prefix / "lib/x86_64-linux-gnu/tolsmith")
        (prefix / "bin").mkdir()
        (self.folder / "link").symlink_to(shutil.copy(TOLSMITH, prefix / "bin"))
        shutil.copy(self.folder / "slide.toml", self.folder / f"{AWKWARD}.toml")
        (self.folder / "DrawAppliInit").write_text("exit 9")  # DRAW would run it
        self.call("./link", "view", f"{AWKWARD}.toml", "--snapshot", f"{AWKWARD}.png", LC_ALL="C")
        self.assertEqual((self.folder / f"{AWKWARD}.png").read_bytes()[:4], b"\x89PNG")
        shutil.rmtree(prefix / "lib")
        self.assertIn("[no-viewer]", self.call("./link", "view", "slide.toml", status=3).stderr)

    def test_without_a_snapshot_the_panel_opens_and_draw_takes_commands(self) -> None:
        rows = "interp eval tolsmith_panel {llength [.tolsmith.panes.result.table.tree children {}]}"
        done = self.call(TOLSMITH, "view", "slide.toml", typed=f'puts "[{rows}] rows"; exit\n')
        self.assertIn("4 rows", done.stdout)  # the frame, the carriage, the keeper and the ball

    def test_an_undetermined_study_is_pictured_with_its_free_part(self) -> None:
        study = self.folder / "clutch.toml"
        study.write_text(study.read_text().split("[[joint]]")[0])
        done = self.call(TOLSMITH, "view", study, "--snapshot", "free.png", status=1)
        self.assertRegex(done.stderr, r"error: \[undetermined\] .*Hub can")
        [picture] = self.pixels("free.png")
        self.assertGreater(sum(map(is_red, picture)), len(picture) / 100)

    def test_a_refusal_has_its_status_and_code_and_leaves_no_picture(self) -> None:
        (self.folder / "empty.step").write_text("")
        formula = str(SOURCE / "samples/tables/clutch.toml")
        for name, variables, status, code in (
                ("empty.step", {}, 2, "bad-step"), ("absent.toml", {}, 2, "usage"), (formula, {}, 2, "bad-study"),
                ("slide.toml", {"DISPLAY": ""}, 3, "no-display")):
            done = self.call(TOLSMITH, "view", name, "--snapshot", "no.png", status=status, typed="", **variables)
            self.assertIn(f"error: [{code}]", done.stderr)
            self.assertFalse((self.folder / "no.png").exists())

    def test_the_host_in_the_manual_is_the_one_that_is_built_and_it_draws(self) -> None:
        source = (SOURCE / "plugin/viewer/example/host.cpp").read_text()
        self.assertIn(f"```cpp\n{source}```", (SOURCE / "docs/viewer.md").read_text(encoding="utf-8"))
        self.call(BUILD / "bin/example_host", "gearbox.toml", "host.png")
        self.assert_coloured("host.png")


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
