"""The workbench on a model that is made and edited in FreeCAD. The expected numbers are closed forms."""
import json
import math

import FreeCAD as App
import FreeCADGui as Gui
import Part
from designer import PROGRAM, Designer
from PySide import QtCore, QtGui
from tolsmith_freecad import phrases, scene
from tolsmith_freecad.program import PREFERENCES

Vector = App.Vector


class Stack(Designer):
    """Three washers of 4 mm, one object and two links, stand in a 13 mm slot. All of it is turned, two levels deep."""

    def setUp(self):
        super().setUp()
        document = self.document = App.newDocument("Stack")
        document.UndoMode = 1
        outer, inner = document.addObject("App::Part", "Outer"), document.addObject("App::Part", "Inner")
        outer.Placement = App.Placement(Vector(50, -20, 7), App.Rotation(Vector(1, 2, 3), 40))
        inner.Placement = App.Placement(Vector(0, 0, 5), App.Rotation(Vector(0, 0, 1), 25))
        self.frame = document.addObject("Part::Feature", "Frame")
        self.frame.Shape = self.slotted(13)
        self.washer = document.addObject("PartDesign::Body", "Washer")
        self.disc = self.washer.newObject("PartDesign::AdditiveCylinder", "Disc")
        self.disc.Radius, self.disc.Height = 8, 4
        self.links = [document.addObject("App::Link", name) for name in ("Second", "Third")]
        for level, link in enumerate(self.links, 1):
            link.LinkedObject, link.Placement.Base = self.washer, Vector(0, 0, 4 * level)
        inner.addObjects([self.washer, *self.links])
        outer.addObjects([self.frame, inner])
        document.recompute()
        heights = [face.CenterOfMass.z for face in self.disc.Shape.Faces]
        self.top = f"Outer.Inner.Third.Disc.Face{heights.index(max(heights)) + 1}"
        self.wait()

    def tearDown(self):
        App.ParamGet(PREFERENCES).RemString("Program")
        super().tearDown()

    @staticmethod
    def slotted(width):
        block = Part.makeBox(30, 20, width + 10, Vector(-20, -10, 0))
        return block.cut(Part.makeBox(30, 20, width, Vector(-12, -10, 5)))

    def frame_face(self, z, normal):
        [number] = [i for i, face in enumerate(self.frame.Shape.Faces, 1)
                    if abs(face.CenterOfMass.z - z) < 1e-6 and face.normalAt(0, 0).z * normal > 0.9]
        return f"Outer.Frame.Face{number}"

    def add_gap(self, roof=18, tolerance="0.1"):
        self.select(self.top, self.frame_face(roof, -1))
        self.command("AddRequirement")
        self.fill(tolerance=tolerance)

    def edited(self):
        self.document.recompute()
        self.wait()

    def chain(self):
        result = self.session.result
        return {each["part"]: each for each in result["dimensions"]}, result["requirements"][0]

    def test_links_are_instances_of_one_part_even_when_hidden(self):
        self.washer.Visibility = False
        self.add_gap()
        parts, gap = self.chain()
        self.assertAlmostEqual(gap["nominal"], 1)
        self.assertAlmostEqual(parts["Washer"]["area"], 3 * 2 * math.pi * 0.8 ** 2)
        self.assertEqual([round(link["sensitivity"], 6) for link in gap["chain"]], [round(-math.sqrt(3), 6), 1])
        stack = 1.2 * math.sqrt(3 * parts["Washer"]["tolerance"] ** 2 + parts["Frame"]["tolerance"] ** 2)
        self.assertAlmostEqual(stack, 0.1)
        self.assertIn("Hidden, and counted as part of the assembly: Washer", " ".join(self.session.result["notes"]))

    def test_a_link_to_a_part_with_a_folder_adds_instances(self):
        folder = self.document.addObject("App::DocumentObjectGroup", "Folder")
        twin = self.document.addObject("App::Link", "Twin")
        self.document.Inner.addObject(folder)
        folder.addObject(self.links[0])
        twin.LinkedObject, twin.Placement.Base = self.document.Outer, Vector(200, 0, 0)
        self.edited()
        self.add_gap()
        self.assertAlmostEqual(self.chain()[0]["Washer"]["area"], 6 * 2 * math.pi * 0.8 ** 2)
        self.choose("parts", "Washer (Twin.Inner.Third)").setCheckState(0, QtCore.Qt.Unchecked)
        self.wait()
        self.assertAlmostEqual(self.chain()[0]["Washer"]["area"], 5 * 2 * math.pi * 0.8 ** 2)

    def test_an_element_of_an_array_is_lost_when_the_array_grows(self):
        array = self.links[1]
        array.ShowElement, array.ElementCount, array.PlacementList = False, 1, [App.Placement()]
        self.top = self.top.replace("Third.", "Third.0.")
        self.edited()
        self.add_gap()
        self.assertAlmostEqual(self.chain()[1]["nominal"], 1)
        array.ElementCount = 2
        self.edited()
        self.press("Update")
        self.assertIn("its array has another number of elements", self.message)

    def test_a_study_in_inches(self):
        self.command("Settings")
        self.fill(units="inch")
        self.add_gap(tolerance="0.004")
        self.assertAlmostEqual(self.chain()[1]["nominal"], 1 / 25.4)
        lengths = sorted((mark.points[1] - mark.points[0]).Length for mark in self.panel.overlay.marks[:2])
        self.assertEqual([round(length, 6) for length in lengths], [4, 13])

    def test_the_study_survives_undo_redo_save_and_reopen(self):
        self.add_gap()
        rows = self.rows("result")
        self.set_part("Washer", tolerance="±0.01")
        bought = self.rows("result")
        self.assertNotEqual(bought, rows)
        for step, expected in (("undo", rows), ("undo", []), ("redo", rows), ("redo", bought)):
            getattr(self.document, step)()
            self.wait()
            self.assertEqual(self.rows("result"), expected)
        self.document.saveAs(str(self.folder / "stack.FCStd"))
        App.closeDocument(self.document.Name)
        App.openDocument(str(self.folder / "stack.FCStd"))
        self.wait()
        self.assertEqual((self.rows("result"), self.message, len(self.panel.overlay.marks)), (bought, "", 3))
        self.give_path("ExportStep", self.folder / "annotated.step")
        self.assertIn("PLUS_MINUS_TOLERANCE", (self.folder / "annotated.step").read_text())
        self.assertEqual(self.rows("result"), bought)

    def test_a_result_that_was_stored_without_words_and_colours_is_shown(self):
        """The first release stored the same JSON, less these keys."""
        def stripped(value):
            if isinstance(value, dict):
                added = ("shown", "palette", "label", "fixes", "reason", "joints")
                return {key: stripped(each) for key, each in value.items() if key not in added}
            return [stripped(each) for each in value] if isinstance(value, list) else value

        self.add_gap()
        self.set_part("Washer", tolerance="±0.01")
        rows, holder = self.rows("result"), self.document.ToleranceStudy
        result = stripped(json.loads(holder.TolsmithResult))
        result["warnings"].append({"code": "ambiguous-chain", "message": "Another chain holds it."})
        holder.TolsmithResult = json.dumps(result)
        self.document.saveAs(str(self.folder / "old.FCStd"))
        App.closeDocument(self.document.Name)
        App.openDocument(str(self.folder / "old.FCStd"))
        self.wait()
        self.assertEqual((self.message, len(self.panel.overlay.marks)), ("", 3))
        self.assertIn("Another chain", self.panel.dock.findChild(QtGui.QPlainTextEdit).toPlainText())
        for old, new in zip(self.rows("result")[1:], rows[1:], strict=True):
            self.assertEqual((old[:2], float(old[2][1:]), old[6]), (new[:2], float(new[2][1:]), new[6]))
        self.press("Update")
        self.assertEqual(self.rows("result"), rows)

    def test_the_colours_before_a_result_are_the_programs(self):
        self.add_gap()
        self.assertEqual({key: self.session.result["palette"][key] for key in phrases.PALETTE}, phrases.PALETTE)

    def test_one_click_follows_a_face_that_moved_and_one_that_was_renumbered(self):
        self.add_gap()
        self.disc.Height = 3.5
        for level, link in enumerate(self.links, 1):
            link.Placement.Base = Vector(0, 0, 3.5 * level)
        self.edited()
        self.assertIn("The model has changed", self.message)
        self.assertEqual(self.panel.overlay.marks, [])
        self.press("Update")
        self.assertAlmostEqual(self.chain()[1]["nominal"], 2.5)

        old = self.frame_face(18, -1)
        solid = self.frame.Shape.Solids[0]
        self.frame.Shape = Part.Solid(Part.Shell(solid.Faces[1:] + solid.Faces[:1]))
        self.assertNotEqual(self.frame_face(18, -1), old)
        self.edited()
        self.press("Update")
        self.assertEqual(self.message, "")
        self.assertAlmostEqual(self.chain()[1]["nominal"], 2.5)

    def test_a_number_that_now_means_another_face_is_not_followed(self):
        self.add_gap()
        number = int(self.frame_face(18, -1).split("Face")[1])
        # The roof rises, and its number passes to the underside, which is as flat and looks the same way.
        self.frame.Shape = self.slotted(14)
        faces, underside = self.frame.Shape.Faces, int(self.frame_face(0, -1).split("Face")[1])
        faces[number - 1], faces[underside - 1] = faces[underside - 1], faces[number - 1]
        self.frame.Shape = Part.Solid(Part.Shell(faces))
        self.assertEqual(self.frame_face(0, -1), f"Outer.Frame.Face{number}")
        self.edited()
        before = self.state()
        self.press("Update")
        self.assertIn(f"Requirement “gap”: Face{number} of “Frame” is lost", self.message)
        self.assertEqual(self.state(), before)
        self.choose("study", "gap")
        self.select(self.top, self.frame_face(19, -1))
        self.press("Use selected faces")
        self.assertAlmostEqual(self.chain()[1]["nominal"], 2)

        self.document.removeObject("Third")
        self.edited()
        self.press("Update")
        self.assertIn("“Washer:3” is lost: that object is no longer there", self.message)

    def test_a_free_part_is_shown_and_the_proposed_joint_holds_it(self):
        self.links[1].Placement.Base = Vector(0, 0, 8.02)
        self.edited()
        before = self.state()
        self.add_gap()
        self.assertIn("Washer:3/play (between stops 1 mm apart)", self.message)
        self.assertNotIn("[[joint]]", self.message)
        [mark] = self.panel.overlay.marks
        self.assertEqual(mark.colour, scene.FREE)
        third = Part.getShape(self.document.Outer, "Inner.Third.").Solids[0]
        self.assertAlmostEqual((mark.shapes[0].CenterOfMass - third.CenterOfMass).Length, 0)
        [fix] = self.panel.overlay.accents
        self.assertAlmostEqual(fix.shapes[0].distToShape(fix.shapes[1])[0], 0.02)
        self.assertEqual(self.state(), before)
        self.press("Add the proposed joints")
        self.assertAlmostEqual(self.chain()[1]["nominal"], 1)

    def test_odd_labels_stay_text(self):
        self.washer.Label = '<b>a\'),"b"</b> \\ #12; [x] =1 & Ø 轴 😀'
        self.frame.Label = self.washer.Label + ":1"  # which is also the name of the first washer
        self.links[1].Placement.Base = Vector(0, 0, 8.02)
        self.edited()
        self.add_gap()
        self.assertIn(self.washer.Label, self.message)
        self.press("Add the proposed joints")
        self.choose("study", "gap")
        self.press("Edit…")
        self.fill(name='<img src=x> "\n[[joint]]')
        self.set_part(self.washer.Label + " #2", material="brass")
        parts, gap = self.chain()
        self.assertEqual({name: each["material"] for name, each in parts.items()},
                         {self.frame.Label: "low-carbon steel", self.washer.Label + " #2": "brass"})
        self.assertTrue(gap["name"].startswith('<img src=x> "'))
        self.assertEqual({label.textFormat() for label in self.panel.dock.widget().findChildren(QtGui.QLabel)},
                         {QtCore.Qt.PlainText})
        self.assertNotIn("<b>", self.items("result")[1].toolTip(0))

    def test_wrong_input_is_named_and_changes_nothing(self):
        before, roof = self.state(), self.frame_face(18, -1)
        for command, selection, words in (
                ("AddRequirement", [], "now has 0"), ("AddRequirement", [roof], "now has 1"),
                ("AddRequirement", [roof, "Outer.Frame.Edge1"], "is not a face"),
                ("AddJoint", [roof, self.frame_face(5, 1)], "Both faces are on Frame"),
                ("Allocate", [], "no requirement yet"), ("ExportStep", [], "nothing to export")):
            self.select(*selection)
            self.command(command)
            self.assertIn(words, self.message)
        self.add_gap(tolerance="tight")
        self.assertIn('Requirement “gap”: tolerance is "tight"', self.message)
        self.press("Discard the change")
        self.assertEqual((self.state(), self.rows("study")), (before, []))

    def test_a_study_of_a_newer_format_is_left_alone(self):
        self.add_gap()
        holder = self.document.ToleranceStudy
        for text, words in ((json.dumps({"format": 2}), "has format 2"), ("{", "is damaged")):
            holder.TolsmithStudy = text
            self.command("Allocate")
            self.assertIn(words, self.message)
            self.assertEqual(holder.TolsmithStudy, text)

    def use_program(self, script):
        program = self.folder / "program"
        program.write_text("#!/bin/sh\n" + script)
        program.chmod(0o755)
        App.ParamGet(PREFERENCES).SetString("Program", str(program))

    def test_the_window_answers_during_a_run_and_cancel_ends_it(self):
        self.add_gap()
        before, started = self.state(), self.folder / "pid"
        self.use_program(f"echo $$ > '{started}.new'; mv '{started}.new' '{started}'; exec sleep 300")
        Gui.runCommand("Tolsmith_Allocate")
        self.wait_until(started.exists, "the program started")
        process = QtCore.QFileInfo(f"/proc/{started.read_text().strip()}")
        process.setCaching(False)
        self.assertTrue(process.exists() and self.panel.dock.findChild(QtGui.QProgressBar).isVisible())
        self.press("Cancel")
        self.assertFalse(process.exists())
        self.assertEqual(self.state(), before)

    def test_a_program_that_fails_is_named(self):
        self.use_program("echo trouble >&2; kill -9 $$")
        self.add_gap()
        self.assertRegex(self.message, "(?s)stopped without an answer.*trouble")
        App.ParamGet(PREFERENCES).SetString("Program", str(self.folder / "absent"))
        self.press("Update")
        self.assertIn("absent” is not there", self.message)
        self.command("Settings")
        self.fill(program=PROGRAM)
        self.assertAlmostEqual(self.chain()[1]["nominal"], 1)
