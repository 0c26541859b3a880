"""The TechDraw pages. What a dimension measures is TechDraw's own figure."""
import FreeCAD as App
import Part
from designer import SAMPLES, command_line
from mouse_test import Modeller


class Drawings(Modeller):
    def pages(self):
        return {obj.Label: obj for obj in App.ActiveDocument.findObjects("TechDraw::DrawPage")}

    def on_page(self, part, kind):
        return [obj for obj in self.pages()[f"{part}, drawing"].Views if obj.TypeId == "TechDraw::DrawView" + kind]

    def sizes(self, part):
        return sorted((round(each.getRawValue(), 4), round(each.UnderTolerance.Value, 6),
                       round(each.OverTolerance.Value, 6)) for each in self.on_page(part, "Dimension"))

    def test_each_made_part_has_its_sizes_tied_to_its_views(self):
        for name in ("gearbox", "bars", "fit", "clutch"):
            with self.subTest(name):
                self.give_path("Open", SAMPLES / f"{name}.toml")
                self.command("Drawings")
                expected = {}
                for each in command_line("allocate", SAMPLES / f"{name}.toml")["dimensions"]:
                    if each["kind"] != "play" and (not each["fixed"] or each["source"] == "fit"):
                        expected.setdefault(each["part"], []).append(
                            (round(each["nominal"], 4), round(each["lower"], 6), round(each["upper"], 6)))
                self.assertEqual(set(self.pages()), {f"{part}, drawing" for part in expected})
                self.assertEqual({part: self.sizes(part) for part in expected},
                                 {part: sorted(sizes) for part, sizes in expected.items()})
                self.assertTrue(self.session.is_current(self.session.result))

    def test_a_pattern_has_its_frame_and_datums(self):
        self.bolted_plates()
        self.command("Drawings")
        [frame] = [each["frame"] for each in self.session.result["dimensions"]
                   if each["part"] == "Lower" and "zone" in each]
        self.assertEqual({each.Text for each in self.on_page("Lower", "Balloon")}, {frame["text"], *frame["datums"]})
        self.assertEqual(self.sizes("Lower"), [(6.6, 0, 0.22)])  # H13

    def test_a_diameter_is_tied_to_its_own_hole_and_not_to_its_mirror_image(self):
        holes = [Part.makeCylinder(4, 10, App.Vector(x, y, 0)) for x in (10, 50) for y in (10, 30)]
        self.build(Plate=Part.makeBox(60, 40, 10).cut(holes).Solids[0],
                   Pin=Part.makeCylinder(3.95, 20, App.Vector(50, 30, 0)))
        self.require(("Plate", 54, 30, 5), ("Pin", 53.95, 30, 15), tolerance="0.04")
        self.command("Drawings")
        [dimension] = self.on_page("Plate", "Dimension")
        [(view, (edge,))] = dimension.References2D
        centre = view.getEdgeBySelection(edge).Curve.Center
        seen = view.XDirection * centre.x + view.Direction.cross(view.XDirection) * centre.y
        [entry] = [each for each in self.session.result["dimensions"] if each["part"] == "Plate"]
        start, end = (App.Vector(*entry["placement"][key]) for key in ("start", "end"))
        offset = seen + App.Vector(30, 20, 0) - (start + end) / 2
        self.assertAlmostEqual(abs(offset.x) + abs(offset.y), 0, places=2)

    def test_pages_follow_a_new_tolerance_and_say_when_they_are_outdated(self):
        self.build(Block=Part.makeBox(30, 20, 10))
        self.require(("Block", 5, 5, 0), ("Block", 5, 5, 10), tolerance="0.1", stack="worst-case")
        self.command("Drawings")
        self.assertEqual(self.sizes("Block"), [(10, -0.1, 0.1)])
        self.choose("study", "gap")
        self.press("Edit…")
        self.fill(tolerance="0.05")
        self.assertEqual(self.sizes("Block"), [(10, -0.05, 0.05)])
        self.document.undo()
        self.assertEqual(self.sizes("Block"), [(10, -0.1, 0.1)])

        self.document.Block.Shape = Part.makeBox(30, 20, 12)
        self.document.recompute()
        self.wait()
        self.assertEqual(set(self.pages()), {"OUTDATED Block, drawing"})
        self.command("Drawings")
        self.assertEqual(set(self.pages()), {"OUTDATED Block, drawing", "Block, drawing"})
        self.assertEqual(self.sizes("Block"), [(12, -0.1, 0.1)])

    def drawn_block(self):
        self.build(Block=Part.makeBox(30, 20, 12.5))
        self.require(("Block", 5, 5, 0), ("Block", 5, 5, 12.5), tolerance="0.04", stack="worst-case")
        self.command("Drawings")

    def test_turning_a_part_in_the_assembly_leaves_its_page_as_it_was(self):
        self.drawn_block()
        self.document.Block.Placement.Rotation = App.Rotation(App.Vector(1, 0, 0), 33)
        self.press("Update")
        self.assertEqual(self.sizes("Block"), [(12.5, -0.04, 0.04)])

    def test_undo_takes_the_pages_away(self):
        self.drawn_block()
        self.document.undo()
        self.wait()
        self.assertEqual([obj.Name for obj in self.document.Objects], ["Block", "ToleranceStudy"])
        self.document.redo()
        self.wait()
        self.assertEqual(set(self.pages()), {"Block, drawing"})

    def test_the_note_has_the_unit_and_a_dimension_that_was_deleted(self):
        self.addCleanup(App.Units.setSchema, App.Units.getSchema())
        self.drawn_block()
        self.document.removeObject(self.on_page("Block", "Dimension")[0].Name)
        App.Units.setSchema(3)  # decimal inches
        self.wait()
        self.assertRegex(" ".join(self.on_page("Block", "Annotation")[0].Text), "in inches.*12.5 +±0.040? mm")
        App.Units.setSchema(5)  # feet, inches and fractions
        self.command("Drawings")
        self.assertIn("unit system", self.message)
        self.assertEqual(set(self.pages()), {"OUTDATED Block, drawing"})
