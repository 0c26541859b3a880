"""The workbench on STEP files. The expected numbers are the command line's, on the same files."""
import itertools
import tomllib
from pathlib import Path
from unittest import mock

import FreeCAD as App
import FreeCADGui as Gui
import Part
from designer import SAMPLES, Designer, command_line
from tolsmith_freecad import scene


class Samples(Designer):
    def instance(self, name):
        return self.session.assembly.by_name[name]

    def face_at(self, name, point):
        item = self.instance(name).item
        distances = [face.distToShape(Part.Vertex(App.Vector(*point)))[0] for face in item.faces]
        return f"{item.path}Face{distances.index(min(distances)) + 1}"

    def assert_marks_are_right(self):
        """No label covers another, and the faces that a length colours are as far apart as it says."""
        marks, spots = self.panel.overlay.marks, self.panel.overlay.spots
        self.assertEqual(len(spots), len(self.session.result["requirements"][-1]["chain"]) + 1)
        for first, second in itertools.combinations(spots, 2):
            self.assertEqual(first.label.overlap(second.label), 0)
        for mark in marks[:-1]:
            along = (mark.points[1] - mark.points[0]).normalize()
            levels = {round(vertex.Point.dot(along), 4) for face in mark.shapes for vertex in face.Vertexes}
            self.assertEqual(levels, {round(point.dot(along), 4) for point in mark.points})

    def test_the_gearbox_from_two_clicks_to_an_annotated_model(self):
        self.give_path("Open", SAMPLES / "gearbox.step")
        assembly = App.ActiveDocument.getObject(self.instance("Cover").item.path.split(".")[0])
        housing, cover = (self.instance(name).item.source.Name for name in ("Housing", "Cover"))
        bearings = self.instance("Bearing 6204:2").item.path.split(".")[1]
        for hidden, point, looking in (((housing, cover), (72, 22, 0), (-1, 0, 0)),
                                       ((housing, bearings), (72.2, 0, 22), (1, 0.8, -0.8))):
            for name in (housing, cover, bearings):
                assembly.setElementVisible(name, name not in hidden)
            self.click(point, looking)
        self.command("AddRequirement")
        self.fill(name="end play", min="0.15", max="0.5")
        self.command("Settings")
        self.fill(material="medium-carbon steel", volume="10000")
        self.set_part("Bearing 6204", tolerance="0/-0.12")
        self.set_part("Housing", material="cast iron")
        self.set_part("Cover", material="aluminium")

        expected = command_line("allocate", SAMPLES / "gearbox.toml")
        self.assert_same_numbers(expected)
        self.assertEqual(self.session.result["verdict"], expected["verdict"])
        suggested = {each["part"]: each["suggested"] for each in expected["dimensions"] if not each["fixed"]}
        shown = {row[0].split(" ×")[0]: float(row[2][1:]) for row in self.rows("result")[1:] if row[6] != "fixed"}
        self.assertEqual(shown, suggested)
        self.choose("result", "end play")
        self.assert_marks_are_right()
        self.choose("result", "Gear")
        self.assertEqual([mark.title for mark in self.panel.overlay.marks if not mark.dimmed], ["Gear"])

        self.give_path("ExportStep", self.folder / "out.step")
        pmi = command_line("review", self.folder / "out.step")["pmi"]
        self.assertEqual({each["part"]: each["upper"] for each in pmi}, suggested)
        self.assertEqual(len(Part.read(str(self.folder / "out.step")).Solids), 12)

        self.give_path("ExportStudy", self.folder / "study.toml")
        self.press("Update")
        self.assert_same_numbers(command_line("allocate", self.folder / "study.toml"))

        with mock.patch("PySide.QtGui.QDesktopServices") as desktop:
            self.command("Report")
        self.assertEqual(self.message, "")
        self.assertIn("end play", Path(desktop.openUrl.call_args.args[0].toLocalFile()).read_text())

    def test_the_slide_from_a_scan_of_one_merged_object(self):
        """FreeCAD's own import makes one compound, in which the four balls must still be one part."""
        import ImportGui
        ImportGui.insert(str(SAMPLES / "slide.step"), App.newDocument().Name, merge=True)
        self.command("Settings")
        self.fill(material="medium-carbon steel")
        self.command("Scan")
        self.choose("scan", "gap")
        self.assertEqual([mark.value for mark in self.panel.overlay.marks], ["1 mm"])
        self.press("Add as requirement…")
        self.fill(tolerance="0.1")
        self.assert_same_numbers(command_line("allocate", SAMPLES / "slide.toml"), by_name=False)
        self.assertFalse(self.session.result["requirements"][0]["assumed"])

    def test_the_clutch_is_undetermined_until_two_faces_are_made_a_joint(self):
        self.give_path("Open", SAMPLES / "clutch.step")
        self.command("Settings")
        self.fill(material="medium-carbon steel")
        study = tomllib.loads((SAMPLES / "clutch.toml").read_text())
        [angle], [joint] = study["requirement"], study["joint"]
        before = self.state()
        self.select(*(self.face_at(name, angle[end]["at"]) for name, end in (
            ("Hub", "from"), ("Roller:1", "from"), ("Cage", "to"))))
        self.command("AddRequirement")
        self.fill(tolerance="0.5")
        self.assertRegex(self.message, "can (slide|turn)")
        self.assertEqual({mark.colour for mark in self.panel.overlay.marks}, {scene.FREE})
        self.assertEqual(self.state(), before)

        self.select(self.face_at("Hub", joint["from"]["at"]), self.face_at("Cage", joint["to"]["at"]))
        self.command("AddJoint")
        self.fill()
        expected = command_line("allocate", SAMPLES / "clutch.toml")
        self.assert_same_numbers(expected)
        self.give_path("Open", SAMPLES / "clutch.toml")
        self.assert_same_numbers(expected)

    def test_a_real_assembly_from_its_study_file(self):
        study = self.shared("cases/real-cycloidal-v1-1.toml")
        self.give_path("Open", study)
        self.assert_same_numbers(command_line("allocate", study))
        self.assert_marks_are_right()

    def test_a_file_with_a_mirrored_part_is_refused(self):
        self.give_path("Open", self.shared("accept/files/mirrored.step"))
        self.assertIn("may mirror or scale", self.message)
        self.assertEqual(App.listDocuments(), {})

    def test_a_broken_file_is_named_and_leaves_no_document(self):
        (self.folder / "cut.step").write_bytes((SAMPLES / "bars.step").read_bytes()[:3000])
        (self.folder / "typo.toml").write_text("model = ")
        (self.folder / "gone.toml").write_text('model = "gone.step"')
        for name, words in (("cut.step", "no solid in cut.step"), ("typo.toml", "typo.toml cannot be read"),
                            ("gone.toml", "gone.step is not there")):
            self.give_path("Open", self.folder / name)
            self.assertIn(words, self.message)
            self.assertEqual(App.listDocuments(), {})
        self.assertEqual(Gui.activeWorkbench().MenuText, "Tolsmith")
