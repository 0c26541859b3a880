"""The plugin in DRAW, beside the command line."""
import json
import os
import shutil
import sys
import tomllib
import unittest
from pathlib import Path

from hosts import AWKWARD, SOURCE, HostTest, is_green, is_magenta, is_red

GEAR = "Gear/length 24 (faces 4 to 5)"


class Commands(HostTest):
    def test_clicks_and_commands_give_the_result_and_the_files_of_the_command_line(self) -> None:
        """Builds gearbox.toml anew. Seen along x, 22 from the axis, lie the bearing's ring and the cover's spigot."""
        kept = self.draw("""
            tolopen gearbox.step -noscan
            proc click {x args} {vselect {*}[lrange [vconvert $x 22 0 window] end-1 end] {*}$args}
            vright; vfit; tolthrough Cover
            click 72
            vleft; vfit; tolthrough Housing Shaft Gear Spacer {Bearing 6204}
            click 72.2 -xor
            keep faces [tolselect]
            tolmaterial {medium-carbon steel}; tolmaterial {cast iron} Housing; tolmaterial aluminium Cover
            tolfix -part {Bearing 6204} 0/-0.12
            tolrequire {end play} -min 0.15 -max 0.5
            keep result [tolallocate -json]
            keep equal [join [tolmethod equal] \\n]
            tolsave saved/study.toml; tolexport drawn
            tolopen drawn/annotated.step
            tolreview; tolexport reviewed""")
        self.assertRegex(kept["faces"], r"^\{Bearing 6204:2\} \d+ Cover \d+$")
        expected = self.command_line("allocate", "gearbox.toml")
        self.assert_same_numbers(json.loads(kept["result"]), expected)
        self.assertEqual(json.loads((self.folder / "reviewed/review.json").read_bytes()),
                         self.command_line("review", "drawn/annotated.step"))

        self.assert_same_numbers(self.command_line("allocate", "saved/study.toml", "--out", "typed"), expected)
        drawn, typed = self.folder / "drawn", self.folder / "typed"
        self.assertEqual({file.name for file in drawn.iterdir()}, {file.name for file in typed.iterdir()})
        self.assertEqual((drawn / "tolerances.csv").read_bytes(), (typed / "tolerances.csv").read_bytes())

        # c·√(2·0.06² + 6·T²) = 0.17: two bearings, and five dimensions of which the spacers' is used twice.
        words = kept["equal"].split("\n")
        self.assertAlmostEqual(float(words[words.index(GEAR) + 1]), (((0.17 / 1.2) ** 2 - 2 * 0.06 ** 2) / 6) ** 0.5)

    def test_each_edit_gives_what_the_same_line_in_a_study_gives(self) -> None:
        kept = self.draw(f"""
            tolopen gearbox.toml
            tolfix {{{GEAR}}} 0.02; tolmaterial brass Spacer; tollimits {{end play}} -tolerance 0.3 -stack worst-case
            keep edited [tolallocate -json]
            tolfix -free {{{GEAR}}}; tolmaterial {{medium-carbon steel}} Spacer
            tollimits {{end play}} -min 0.15 -max 0.5 -stack statistical
            keep undone [tolallocate -json]
            tolopen gearbox.step
            keep scanned [tolallocate -json]
            tolopen gearbox.step -noscan -units inch
            tolselect -scanned 1; tolrequire gap -tolerance 0.01; tolsave inch.toml
            keep inch [tolallocate -json]""")
        study = (self.folder / "gearbox.toml").read_text().replace("min = 0.15\nmax = 0.5", "tolerance = 0.3")
        (self.folder / "edited.toml").write_text(f'{study}stack = "worst-case"\n[part.Spacer]\nmaterial = "brass"\n'
                                                 f'[[dimension]]\nname = "{GEAR}"\ntolerance = 0.02\n')
        for name, source in (("edited", "edited.toml"), ("undone", "gearbox.toml"), ("scanned", "gearbox.step"),
                             ("inch", "inch.toml")):
            self.assert_same_numbers(json.loads(kept[name]), self.command_line("allocate", source))
        self.assertAlmostEqual(json.loads(kept["inch"])["requirements"][0]["nominal"], 0.2 / 25.4)

    def test_a_study_saved_from_an_annotated_model_keeps_its_cost_model(self) -> None:
        (self.folder / "shop.toml").write_text("k = 0.8\n")
        expected = self.command_line("allocate", "gearbox.toml", "--cost-model", "shop.toml", "--out", "out")
        (self.folder / "shop.toml").unlink()
        kept = self.draw("""
            tolopen out/annotated.step; tolsave again/study.toml
            keep refusal [refusal {tolsave out/annotated.step -overwrite}]""")
        self.assertRegex(kept["refusal"], "^bad-output")
        self.assert_same_numbers(self.command_line("allocate", "again/study.toml"), expected)

    def test_a_free_part_turns_red_until_a_joint_holds_it(self) -> None:
        """The clutch's contact angle, from three faces. Nothing in the model centres its hub."""
        kept = self.draw("""
            tolopen clutch.step -noscan; tolmaterial {medium-carbon steel}
            tolselect Hub 10 Roller:1 1 Cage 4
            keep refusal [refusal {tolrequire wedge -tolerance 0.5}]
            tolsnapshot free.png
            tolselect Hub 1 Cage 4; toljoint coaxial
            keep selected [tolallocate -json]
            refusal {tolremove -joint 1}
            toljoint -suggested
            keep suggested [tolallocate -json]""")
        self.assertRegex(kept["refusal"], "^undetermined: .*Hub can")
        [picture] = self.pixels("free.png")
        self.assertGreater(sum(map(is_red, picture)), len(picture) / 100)
        for name in ("selected", "suggested"):
            self.assert_same_numbers(json.loads(kept[name]), self.command_line("allocate", "clutch.toml"))

    def test_play_follows_the_diameters_of_each_method_until_it_is_fixed(self) -> None:
        """A ⌀10 peg in a ⌀10.2 hole has a play of 0.1, and half of each diameter's tolerance."""
        model = Path(os.environ.get("TOLSMITH_SHARED", "")) / "accept/pin.step"
        if not model.is_file():
            self.skipTest("the shared folder is absent")
        shutil.copy(model, self.folder)
        kept = self.draw("""
            tolopen pin.step -noscan; tolselect Base 1 Peg 1; tolrequire place -tolerance 0.3 -stack worst-case
            keep equal [join [tolmethod equal] \\n]
            keep rows [join [lmap row [dict get [::tolsmith::state] dimensions] {lindex $row 4}] \\n]
            set play [lsearch -inline [tolmethod suggested] */play*]
            keep refusal [refusal {tolfix $play +0.1/0}]
            tolfix $play 0.05; keep fixed [dict get [tolmethod equal] $play]
            tolfix -free $play; keep freed [join [tolmethod equal] \\n]""")
        words = kept["equal"].split("\n")
        equal = {name.split("/")[1].split()[0]: float(value) for name, value in zip(words[::2], words[1::2])}
        # T + (0.1 + T) = 0.3, of the hole's place and the play.
        self.assertAlmostEqual(equal["diameter"], 0.1)
        self.assertAlmostEqual(equal["play"], 0.2)
        self.assertEqual(sorted(kept["rows"].split("\n")), ["33 %", "67 %", "in play", "in play"])
        self.assertRegex(kept["refusal"], "^bad-study")
        self.assertEqual((kept["fixed"], kept["freed"]), ("0.05", kept["equal"]))

    def test_an_error_brings_the_warnings_before_it(self) -> None:
        (self.folder / "tight.toml").write_text(
            (self.folder / "gearbox.toml").read_text().replace("max = 0.5", "max = 0.16") + "# \xe9\n", "latin-1")
        kept = self.draw("""
            keep refusal [refusal {tolopen tight.toml}]
            keep notes [lmap note [dict get [::tolsmith::state] notes] {lindex $note 0}]""")
        self.assertRegex(kept["refusal"], r"(?s)^infeasible: .*\nwarning: \[assumed-encoding\]")
        self.assertRegex(kept["notes"], "^fault warning")

    def test_bad_input_is_named_and_changes_nothing(self) -> None:
        (self.folder / "cut.step").write_bytes((self.folder / "gearbox.step").read_bytes()[:5000])
        (self.folder / "broken.toml").write_text("model = \n")
        refusals = {
            "tolopen cut.step": "bad-step", "tolopen broken.toml": "bad-study", "tolopen": "usage",
            "tolselect -none; tolrequire x -tolerance 1": "bad-selection: A requirement needs two",
            "tolselect Cover 9 Cover 3; toljoint touch": "bad-selection: Both faces belong to Cover",
            "tolselect Cover 9 Gear 4 Shaft 2; tolrequire x -tolerance 1": "bad-selection: Gear, face 4",
            "tolselect Cover 9 Gear 4; tolrequire x -tolerance 1 -kind clearance": "bad-study",
            "tolrequire {end play} -tolerance 1": "bad-study", "tolrequire x -tolerance -1": "bad-study",
            "tolselect Cover 999": "usage", "tolselect Spacer 1": "usage", "toljoint -suggested": "usage",
            "tolmaterial cheese": "bad-study", "tolmaterial brass Gaer": "unknown-part",
            "tolfix nothing 0.1": "bad-study", f"tolfix {{{GEAR}}} wide": "bad-study", "tolremove -joint 1": "usage",
            "tolmethod best": "bad-study", "tolallocate -fast": "usage", "tolsnapshot gearbox.step": "usage",
            "tolsave gearbox.toml": "usage", "tolsave gearbox.step -overwrite": "bad-output",
            "tolexport gearbox.toml": "bad-output"}
        before = {file: file.read_bytes() for file in self.folder.iterdir()}
        kept = self.draw("keep closed [refusal tolallocate]; tolopen gearbox.toml; tolsave before.toml\n" +
                         "".join(f"keep {i} [refusal {{{script}}}]\n" for i, script in enumerate(refusals)) +
                         "tolsave after.toml; keep result [tolallocate -json]")
        self.assertRegex(kept["closed"], "^usage: Nothing is open")
        for i, (script, opening) in enumerate(refusals.items()):
            self.assertRegex(kept[str(i)], "^" + opening, script)
        self.assertEqual((self.folder / "after.toml").read_text(), (self.folder / "before.toml").read_text())
        self.assertEqual({file: file.read_bytes() for file in before}, before)
        self.assert_same_numbers(json.loads(kept["result"]), self.command_line("allocate", "gearbox.toml"))

    def test_the_host_is_left_as_it_was_found(self) -> None:
        kept = self.draw("""
            pload MODELING VISUALIZATION
            vinit -width 500 -height 400; box own 10 20 30; vdisplay -dispMode 1 own; vfit
            proc host {} {
                uplevel #0 {psphere later 5; vdisplay -dispMode 1 later; vaxo; vfit; vdump host.png}
                set state [list [vdefaults] [vrenderparams] [vselprops -print] [vnbdisplayed] [vlight]]
                vremove later
                return $state
            }
            keep before [host]; file rename host.png before.png
            tolopen gearbox.toml; tolselect Cover 9; tolthrough Housing; vdump open.png
            tolclose
            keep after [host]
            tolopen slide.toml; vclear; tolshow; vclose ALL; refusal tolselect; tolshow
            keep back [tolselect Ball:1 1]""")
        self.assertEqual(kept["after"], kept["before"])
        before, after, shown = self.pixels("before.png", "host.png", "open.png")
        self.assertTrue(after == before != shown)
        self.assertEqual(kept["back"], "Ball:1 1")

    def test_every_command_has_help_and_is_in_the_manual(self) -> None:
        kept = self.draw("foreach name [info commands tol*] {keep $name $Draw_Helps($name)}")
        del kept["end"]
        self.assertIn("tolallocate", kept)
        manual = (SOURCE / "docs/viewer.md").read_text(encoding="utf-8").replace("\\|", "|")
        for name, text in kept.items():
            form, description = text.split("\n")
            self.assertRegex(description, r"\w.*\.$", name)
            self.assertIn(f"`{form}`", manual)


class Panel(HostTest):
    def test_the_buttons_do_the_job_and_a_row_highlights_its_faces(self) -> None:
        """With a folder, a part and a requirement whose names would all be Tcl if they were not kept as text."""
        (self.folder / AWKWARD).mkdir()
        encoded = "\\X4\\" + "".join(f"{ord(letter):08X}" for letter in "-" + AWKWARD) + "\\X0\\"
        model = (self.folder / "gearbox.step").read_text().replace("'Gear'", f"'{encoded}'")
        (self.folder / AWKWARD / "model.step").write_text(model)
        kept = self.draw("""
            tolopen $env(NAME)/model.step -noscan
            tolpanel
            panel {
                set tabs .tolsmith.panes.study; set result .tolsmith.panes.result
                proc row_of {tree} {lsearch -glob [lmap row [$tree children {}] {$tree set $row Part}] -*}
                proc tk_getSaveFile {args} {return $::env(NAME)/study.toml}
                proc tk_chooseDirectory {args} {return $::env(NAME)}
                $tabs.requirements.new.add invoke}
            keep complaint [in_panel {.tolsmith.panes.notes.text get 1.0 1.end}]
            panel {$tabs.findings.row.scan invoke; $tabs.findings.table.tree selection set 0}
            tolsnapshot selected.png
            panel {
                $tabs.requirements.new.name insert 0 $env(NAME); $tabs.requirements.limits.tolerance insert 0 0,2
                $tabs.requirements.new.add invoke}
            panel {
                $tabs.parts.table.tree selection set [row_of $tabs.parts.table.tree]
                $tabs.parts.made.material set brass; $tabs.parts.made.set invoke}
            tolsnapshot plain.png
            panel {$result.table.tree selection set [row_of $result.table.tree]}
            tolsnapshot lit.png
            panel {$result.row.fixed insert 0 5; $result.row.fix invoke}
            keep infeasible [in_panel {.tolsmith.panes.notes.text get 1.0 1.end}]
            panel {$result.table.tree selection set 0; $result.row.fixed delete 0 end}
            panel {$result.row.fixed insert 0 0.04; $result.row.fix invoke}
            keep table [in_panel {join [lmap row [$result.table.tree children {}] {
                join [lmap column {Part Tolerance} {$result.table.tree set $row $column}] \\t}] \\n}]
            panel {.tolsmith.bar.actions.save invoke; .tolsmith.bar.actions.export invoke}""", NAME=AWKWARD)
        self.assertIn("needs two selected faces", kept["complaint"])
        self.assertIn("cannot be met", kept["infeasible"])
        study = tomllib.loads((self.folder / AWKWARD / "study.toml").read_text(encoding="utf-8"))
        self.assertEqual(study["part"], {"-" + AWKWARD: {"material": "brass"}})
        self.assertEqual([(each["name"], each["tolerance"]) for each in study["requirement"]], [(AWKWARD, 0.2)])
        expected = self.command_line("allocate", f"{AWKWARD}/study.toml")
        self.assert_same_numbers(json.loads((self.folder / AWKWARD / "result.json").read_bytes()), expected)
        table = dict(row.split("\t") for row in kept["table"].split("\n"))
        self.assertEqual(table, {each["part"]: each["shown"]["tolerance"] for each in expected["dimensions"]})
        self.assertEqual((table["-" + AWKWARD], table["Bearing 6204"]), ("±0.04", "0/-0.12"))
        selected, plain, lit = self.pixels("selected.png", "plain.png", "lit.png")
        self.assertGreater(sum(map(is_green, selected)), len(selected) / 500)  # though the cover hides both faces
        self.assertEqual(sum(map(is_magenta, plain)), 0)
        self.assertGreater(sum(map(is_magenta, lit)), len(lit) / 100)

    def test_a_fix_shows_its_faces_and_takes_one_click(self) -> None:
        study = self.folder / "free.toml"
        study.write_text((self.folder / "clutch.toml").read_text().split("[[joint]]")[0])
        kept = self.draw("""
            tolpanel; panel {::tolsmith::attempt tolopen free.toml}
            keep shown [lsort [dict keys [tolselect]]]
            keep notes [in_panel {.tolsmith.panes.notes.text get 1.0 end}]
            panel {.tolsmith.panes.notes.text.take1 invoke}
            keep result [tolallocate -json]""")
        self.assertEqual((kept["shown"], kept["notes"].count("is not determined")), ("Cage Hub", 1))
        self.assertNotIn("[[joint]]", kept["notes"])
        self.assert_same_numbers(json.loads(kept["result"]), self.command_line("allocate", "clutch.toml"))

    def test_a_pattern_s_screw_is_given_in_the_form(self) -> None:
        """The cover's holes are ⌀5.5, so a screw of 5.2 leaves 0.3 for the two zones."""
        kept = self.draw("""
            tolopen gearbox.step -noscan; tolrequire -scanned 4; tolpanel
            panel {set tab .tolsmith.panes.study.requirements; $tab.table.tree selection set 0}
            panel {$tab.row.fastener insert 0 5.2; $tab.row.change invoke}
            keep result [tolallocate -json]""")
        zones = [each["tolerance"] for each in json.loads(kept["result"])["dimensions"] if "zone" in each]
        self.assertAlmostEqual(sum(zones), 0.3, delta=1e-4)

    def test_a_role_and_zones_are_chosen_by_mouse(self) -> None:
        kept = self.draw("""
            tolopen gearbox.step; tolpanel
            panel {
                set parts .tolsmith.panes.study.parts; set tree $parts.table.tree
                set row [lsearch [lmap each [$tree children {}] {$tree set $each Part}] Bearing*]
                $tree selection set $row}
            keep guess [in_panel {list [$tree set $row Role] $::tolsmith::form(evidence)}]
            panel {$parts.buy.role set made; $parts.buy.overrule invoke}
            keep role [in_panel {$tree set $row Role}]
            panel {.tolsmith.panes.result.row.zones invoke}
            tolsave saved.toml; keep result [tolallocate -json]""")
        self.assertRegex(kept["guess"], r"^bearing\? .*6204")
        self.assertEqual(kept["role"], "made")
        study = tomllib.loads((self.folder / "saved.toml").read_text())
        self.assertEqual((study["zones"], study["part"]["Bearing 6204"]["role"]), (True, "made"))
        self.assert_same_numbers(json.loads(kept["result"]), self.command_line("allocate", "saved.toml"))

    def test_a_rival_is_shown_alone_and_the_panel_answers_while_a_model_is_read(self) -> None:
        shared = Path(os.environ.get("TOLSMITH_SHARED", ""))
        if not (shared / "accept/rival.step").is_file():
            self.skipTest("the shared folder is absent")
        shutil.copy(shared / "accept/rival.step", self.folder)
        (self.folder / "rival.toml").write_text('model = "rival.step"\n[[requirement]]\ntolerance = 0.1\n'
                                                'from = { part = "Cup", face = 3 }\nto = { part = "Lid", face = 2 }')
        kept = self.draw("""
            proc parts {} {lsort [lmap row [dict get [::tolsmith::state] dimensions] {lindex $row 0}]}
            tolopen rival.toml; tolpanel; keep all [parts]
            panel {.tolsmith.panes.result.view.chain current 2; ::tolsmith::choose_view chain}
            keep rival [parts]
            after 0 {keep meanwhile "[lindex [::tolsmith::work] 0] [refusal tolclose]"}
            tolopen -noscan $env(LARGE)""", LARGE=str(shared / "models/real/shredder_unit.STEP"))
        self.assertEqual(kept["all"], "Cup Cup Lid Planet")
        self.assertIn(kept["rival"], ("Cup Lid", "Cup Lid Planet"))
        self.assertRegex(kept["meanwhile"], r"^\w.* busy: ")


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
