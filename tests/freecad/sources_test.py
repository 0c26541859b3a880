"""However a model came into the document, it gets the command line's tolerances."""
import unittest
import xml.etree.ElementTree as ElementTree

import FreeCAD as App
import ImportGui
import Part
from designer import SAMPLES, Designer, command_line
from PySide import QtCore
from tolsmith_freecad import FOLDER
from tolsmith_freecad.study_file import read_toml, study_from

STUDIES = sorted(SAMPLES.glob("*.toml"))
has_assemblies = unittest.skipIf(App.Version()[0] == "0", "the Assembly workbench came with FreeCAD 1")


class Sources(Designer):
    def assert_sample(self, study):
        self.session.edit(study_from(read_toml(study), study, self.session.assembly))
        self.wait()
        self.assert_same_numbers(command_line("allocate", study))

    def imported(self, study):
        document = App.newDocument()
        ImportGui.insert(str(study.with_suffix(".step")), document.Name, merge=False)
        document.recompute()
        return document

    def assembled(self, study):
        """As the Assembly workbench leaves it: the parts stand outside, and the assembly has a link for each use."""
        self.give_path("Open", study.with_suffix(".step"))
        opened, document = self.session.assembly, App.newDocument()
        assembly = document.addObject("Assembly::AssemblyObject", "Assembly")
        for part in opened.parts:
            stock = document.addObject("Part::Feature", "Stock")
            stock.Label, stock.Shape = part.name, part.solid.copy()
            for instance in part.instances:
                link = assembly.newObject("App::Link", "Link")
                link.LinkedObject, link.Placement = stock, instance.solid.Placement
        document.recompute()
        return document

    def test_every_sample_opened(self):
        self.assertEqual(len(STUDIES), 5)
        for study in STUDIES:
            with self.subTest(study.name):
                self.give_path("Open", study)
                self.assert_same_numbers(command_line("allocate", study))

    def test_every_sample_imported(self):
        for study in STUDIES:
            with self.subTest(study.name):
                self.imported(study)
                self.assert_sample(study)

    def test_imported_copies_are_still_one_part_once_the_document_is_saved(self):
        document = self.imported(SAMPLES / "gearbox.toml")
        document.saveAs(str(self.folder / "gearbox.FCStd"))
        App.closeDocument(document.Name)
        App.openDocument(str(self.folder / "gearbox.FCStd"))
        self.assert_sample(SAMPLES / "gearbox.toml")

    def test_like_parts_that_were_apart_stay_so_once_the_document_is_saved(self):
        document = App.newDocument()
        for level in (0, 1):
            spacer = document.addObject("Part::Feature", "Part__Feature")
            spacer.Label, spacer.Shape = f"Spacer{level + 1}", Part.makeBox(9, 9, 5)
            spacer.Placement.Base.z = 5 * level
        document.recompute()
        self.select("Part__Feature.Face5", "Part__Feature001.Face6")
        self.command("AddRequirement")
        self.fill(tolerance="0.1")
        document.saveAs(str(self.folder / "spacers.FCStd"))
        self.press("Update")
        self.assertEqual({each["part"] for each in self.session.result["dimensions"]}, {"Spacer1", "Spacer2"})

    @has_assemblies
    def test_every_sample_assembled(self):
        for study in STUDIES:
            with self.subTest(study.name):
                self.assembled(study)
                self.assert_sample(study)

    @has_assemblies
    def test_a_sub_assembly_of_the_same_document_counts_once(self):
        for kind in ("Assembly::AssemblyLink", "App::Link"):
            with self.subTest(kind):
                document = self.assembled(SAMPLES / "gearbox.toml")
                document.addObject("Assembly::AssemblyObject", "Top").newObject(kind, "Sub").LinkedObject = (
                    document.Assembly)
                document.recompute()
                self.assert_sample(SAMPLES / "gearbox.toml")

    def test_the_unit_for_exports_changes_nothing_and_is_kept(self):
        self.addCleanup(Part.setStaticValue, "write.step.unit", "MM")
        Part.setStaticValue("write.step.unit", "INCH")
        self.give_path("Open", SAMPLES / "gearbox.toml")
        self.assert_same_numbers(command_line("allocate", SAMPLES / "gearbox.toml"))
        self.assertEqual(Part.exportUnits()["write.step.unit"], "INCH")

    def test_a_real_assembly_keeps_its_roles_and_the_window_answers_while_it_is_read(self):
        model, stages = self.shared("questions/models/robot_axis6.step"), set()
        timer = QtCore.QTimer(interval=1)
        timer.timeout.connect(lambda: stages.add(App.ActiveDocument and self.session.stage))
        timer.start()
        self.give_path("Open", model)
        timer.stop()
        self.assertLessEqual({"Reading robot_axis6.step", "Building the document"}, stages)
        self.command("Scan")
        expected = {each["name"]: each["role"] for each in reversed(command_line("scan", model)["parts"])}
        parts = [part.name for part in self.session.assembly.parts]
        self.assertEqual({name: self.session.roles[name]["role"] for name in parts},
                         {name: expected[name] for name in parts})

    def test_cancelling_an_opening_leaves_no_document(self):
        timer = QtCore.QTimer(interval=1)
        timer.timeout.connect(lambda: App.ActiveDocument and self.session.stage and self.button("Cancel").click())
        timer.start()
        self.give_path("Open", SAMPLES / "gearbox.step")
        timer.stop()
        self.assertEqual(App.listDocuments(), {})

    def test_the_package_has_what_the_addon_manager_asks_for(self):
        package = ElementTree.parse(FOLDER / "package.xml").getroot()
        self.assertIn("@", package.find("{*}maintainer").get("email"))
        self.assertTrue(package.find("{*}url[@type='repository']").get("branch"))
        self.assertTrue((FOLDER / package.findtext("{*}icon")).is_file())
        self.assertEqual(App.Metadata(str(FOLDER / "package.xml")).Name, "Tolsmith")
