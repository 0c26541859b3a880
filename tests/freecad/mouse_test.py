"""Roles, fixes, floats, patterns, rivals and zones, with no study typed."""
import FreeCAD as App
import Part
from designer import SAMPLES, Designer, command_line

Vector = App.Vector


class Modeller(Designer):
    def build(self, **shapes):
        self.document = App.newDocument()
        self.document.UndoMode = 1
        for name, shape in shapes.items():
            self.document.addObject("Part::Feature", name).Shape = shape
        self.document.recompute()
        self.wait()

    def require(self, *ends, **values):
        """Each end is an object's name and a point of its face."""
        faces = []
        for name, *point in ends:
            gaps = [face.distToShape(Part.Vertex(*point))[0] for face in self.document.getObject(name).Shape.Faces]
            faces.append(f"{name}.Face{gaps.index(min(gaps)) + 1}")
        self.select(*faces)
        self.command("AddRequirement")
        self.fill(**values)

    def bolted_plates(self):
        """Four M6 holes of 6.6 mm in each of two plates."""
        plates = {"Lower": Part.makeBox(60, 40, 8), "Upper": Part.makeBox(60, 40, 6, Vector(0, 0, 8))}
        holes = [Part.makeCylinder(3.3, 20, Vector(x, y, -1)) for x in (10, 50) for y in (10, 30)]
        self.build(**{name: plate.cut(holes).Solids[0] for name, plate in plates.items()})
        self.require(("Lower", 13.3, 10, 4), ("Upper", 13.3, 10, 11))

    @property
    def marks(self):
        return self.panel.overlay.marks


class Mouse(Modeller):
    def test_a_role_is_shown_with_its_evidence_and_overruled(self):
        self.give_path("Open", SAMPLES / "gearbox.step")
        row = self.choose("parts", "Bearing 6204")
        self.assertEqual(row.text(2), "bearing?")
        self.assertIn("6204", row.text(5))
        self.command("Scan")
        self.press("Add the likeliest")
        self.assertEqual([each["name"] for each in self.session.result["requirements"]],
                         [each["name"] for each in command_line("allocate", SAMPLES / "gearbox.step")["requirements"]])

        def bearing_is_fixed():
            return {each["fixed"] for each in self.session.result["dimensions"]
                    if each["part"] == "Bearing 6204" and each["kind"] == "length"}

        self.assertEqual(bearing_is_fixed(), {True})
        self.set_part("Bearing 6204", role="made")
        self.assertEqual((bearing_is_fixed(), self.choose("parts", "Bearing 6204").text(2)), ({False}, "made"))

    def test_a_fix_that_frees_a_dimension_shows_its_faces_and_takes_one_click(self):
        self.build(Base=Part.makeBox(30, 30, 10), Block=Part.makeBox(20, 20, 5, Vector(5, 5, 10)))
        self.set_part("Base", process="printed")
        self.require(("Base", 2, 2, 0), ("Block", 15, 15, 15), tolerance="0.3", stack="worst-case")
        [mark] = self.panel.overlay.accents
        self.assertEqual(sorted(round(face.CenterOfMass.z) for face in mark.shapes), [0, 10])
        self.press("Add joint")  # with nothing selected
        self.assertIn("selection", self.message)
        self.press("Take fix 1")
        self.assertAlmostEqual(sum(each["tolerance"] for each in self.session.result["dimensions"]), 0.3)
        self.choose("study", "fix")
        self.press("Remove")
        self.assertIn("0.5", self.message)

    def test_a_float_is_the_whole_travel(self):
        frame = Part.makeBox(30, 20, 20).cut(Part.makeBox(20, 20, 15, Vector(5, 0, 5))).Solids[0]
        self.build(Frame=frame, Slider=Part.makeBox(19.5, 20, 10, Vector(5.2, 0, 5)))
        self.require(("Frame", 5, 10, 10), ("Slider", 5.2, 10, 10), kind="float", tolerance="0.1")
        self.assertAlmostEqual(self.session.result["requirements"][0]["nominal"], 0.5)

    def test_two_holes_make_a_pattern_whose_frames_and_datums_are_on_the_model(self):
        self.bolted_plates()
        [pattern] = self.session.result["requirements"]
        self.assertEqual(pattern["kind"], "pattern")
        zones = [each for each in self.session.result["dimensions"] if "zone" in each]
        self.assertAlmostEqual(sum(each["zone"] for each in zones), 1.2, delta=0.03)  # 2 (6.6 - 6) for floating screws
        values = [mark.value for mark in self.marks]
        self.assertLessEqual({"A", *(each["shown"]["callout"] for each in zones)}, set(values))
        self.assertIn("Lower, its fastener, assumed", [mark.title for mark in self.marks])

    def test_a_fastener_that_is_not_modelled_is_given_in_the_form(self):
        self.bolted_plates()
        self.choose("study", "pattern")
        self.press("Edit…")
        self.fill(fastener="5")
        zones = [each["zone"] for each in self.session.result["dimensions"] if "zone" in each]
        self.assertAlmostEqual(sum(zones), 2 * (6.6 - 5), delta=0.03)

    def test_a_rival_is_named_and_shown_alone(self):
        self.build(Base=Part.makeBox(60, 20, 5), Left=Part.makeBox(10, 20, 12, Vector(0, 0, 5)),
                   Right=Part.makeBox(14, 20, 12, Vector(46, 0, 5)), Lid=Part.makeBox(60, 20, 3, Vector(0, 0, 17)))
        self.require(("Base", 30, 10, 0), ("Lid", 30, 10, 20), tolerance="0.1")
        [rival] = [mark.title.split(",")[0] for mark in self.marks if mark.title.endswith(", rival")]
        self.choose("result", "Rival 1")
        self.assertEqual({mark.title for mark in self.marks[:-1]}, {"Base", rival, "Lid"})

    def test_zones_are_a_setting(self):
        self.build(Base=Part.makeBox(30, 30, 10), Block=Part.makeBox(90, 20, 5, Vector(5, 5, 10)))
        self.require(("Base", 2, 2, 0), ("Block", 90, 15, 15), tolerance="0.2")
        self.command("Settings")
        self.fill(zones=True)
        callouts = {each["shown"]["callout"] for each in self.session.result["dimensions"] if "zone" in each}
        self.assertTrue(callouts and callouts <= {mark.value for mark in self.marks})
