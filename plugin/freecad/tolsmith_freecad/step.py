"""The assembly as one STEP file, with its tree, and one product for each part.

FreeCAD writes each solid, and the product structure is added here. Its own assembly export depends on the user's
preferences for what it names, shares and leaves out, and holds up the window until it is done.
"""
from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from pathlib import Path
from typing import Any, Iterator, NamedTuple

import FreeCAD as App
import Part as Shapes

from .assembly import Assembly, Group, Instance, Part, rounded
from .study import Problem

HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('FreeCAD model'),'2;1');
FILE_NAME('model.step','',(''),(''),'Tolsmith workbench','FreeCAD','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
#1 = APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2 = APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3 = PRODUCT_CONTEXT('',#1,'mechanical');
#4 = PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#5 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#6 = (NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#7 = (NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT());
#8 = UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),#5,'distance_accuracy_value','');
#9 = (GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#8))
GLOBAL_UNIT_ASSIGNED_CONTEXT((#5,#6,#7)) REPRESENTATION_CONTEXT('',''));
"""


def _string(text: str) -> str:
    def escaped(character: str) -> str:
        if " " <= character <= "~" and character not in "'\\;*#":
            return character
        code = ord(character)
        return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"

    return "'" + "".join(map(escaped, text)) + "'"


def _triple(vector: Any) -> str:
    return "(" + ",".join(f"{value:.16E}" for value in vector) + ")"


class _Product(NamedTuple):
    definition: str
    representation: str
    origin: str


class _Writer:
    def __init__(self) -> None:
        self.chunks = [HEADER]
        self.last = 9

    def add(self, entity: str) -> str:
        self.last += 1
        self.chunks.append(f"#{self.last} = {entity};\n")
        return f"#{self.last}"

    def axes(self, placement: Any) -> str:
        origin = self.add(f"CARTESIAN_POINT('',{_triple(placement.Base)})")
        z, x = (self.add(f"DIRECTION('',{_triple(placement.Rotation.multVec(App.Vector(*axis)))})")
                for axis in ((0, 0, 1), (1, 0, 0)))
        return self.add(f"AXIS2_PLACEMENT_3D('',{origin},{z},{x})")

    def product(self, name: str, representation: str) -> str:
        product = self.add(f"PRODUCT({_string(name)},{_string(name)},'',(#3))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = self.add(f"PRODUCT_DEFINITION('design','',{formation},#4)")
        shape = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{representation})")
        return definition

    def solid(self, part: Part, name: str, text: str) -> tuple[str, str]:
        """Appends the geometry in a part's own STEP file, and gives its solid and that one's context."""
        pairs = re.findall(r"^#(\d+) ?= ?([^;]*);", text, re.MULTILINE)
        entities = {int(number): body for number, body in pairs}
        roots = [[int(each) for each in re.findall(r"#(\d+)", body)] for body in entities.values()
                 if body.startswith("ADVANCED_BREP_SHAPE_REPRESENTATION")]
        if len(roots) != 1 or len(roots[0]) != 3:  # an origin, the solid and the context
            raise Problem(f"FreeCAD cannot write “{part.name}” as a STEP solid. Repair it (Part > Check geometry), or "
                          "untick it in the Parts tab.", [instance.name for instance in part.instances])
        queue, first = roots[0][1:], self.last + 1
        numbers = {number: first + i for i, number in enumerate(queue)}
        entities[queue[0]] = entities[queue[0]].replace("''", _string(name), 1)

        def renumbered(match: re.Match[str]) -> str:
            if match[1] is None:
                return match[0]
            if int(match[1]) not in numbers:
                numbers[int(match[1])] = first + len(numbers)
                queue.append(int(match[1]))
            return f"#{numbers[int(match[1])]}"

        for number in queue:
            self.add(re.sub(r"'[^']*'|#(\d+)", renumbered, entities[number]))
        return f"#{first}", f"#{first + 1}"

    def assembly(self, name: str, members: list[tuple[str, _Product, Any]]) -> _Product:
        """Each member has the name of its use, its product and its placement."""
        origin, places = self.axes(App.Placement()), [self.axes(placement) for _, _, placement in members]
        whole = self.add(f"SHAPE_REPRESENTATION('',({','.join([origin, *places])}),#9)")
        top = self.product(name, whole)
        for (use_name, member, _), place in zip(members, places):
            use = self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{self.last}',{_string(use_name)},'',{top},"
                           f"{member.definition},$)")
            move = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{member.origin},{place})")
            relation = self.add(f"(REPRESENTATION_RELATIONSHIP('','',{member.representation},{whole}) "
                                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move}) "
                                "SHAPE_REPRESENTATION_RELATIONSHIP())")
            shape = self.add(f"PRODUCT_DEFINITION_SHAPE('Placement','',{use})")
            self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})")
        return _Product(top, whole, origin)


def _bodies(assembly: Assembly) -> dict[Group, tuple[Part, ...]]:
    """The groups that are one product: all that is in them is named "group/body", and lies in one place."""
    members: dict[Group, list[Instance]] = {}
    for instance in assembly.instances:
        for group in instance.item.groups:
            members.setdefault(group, []).append(instance)
    found = {group: tuple(each.part for each in own) for group, own in members.items()
             if len({each.part for each in own}) == len(own) > 1
             and len({tuple(rounded(each.solid.Placement.toMatrix().A)) for each in own}) == 1
             and all(each.part.name.startswith(group.name + "/") and each.item.groups[-1] is group for each in own)}
    uses = Counter(found.values())
    return {group: parts for group, parts in found.items() if all(len(each.instances) == uses[parts] for each in parts)}


class StepExport:
    """Writes assemblies, and keeps the text of the solids that have not changed since the last one."""

    def __init__(self) -> None:
        self._written: dict[str, tuple[Any, str]] = {}

    def _text(self, part: Part, scratch: Path) -> str:
        known = self._written.get(part.key)
        if known is None or not known[0].isPartner(part.solid):
            # FreeCAD 1.0 would write millimetres, and call them by the unit of the user's preferences.
            unit = Shapes.exportUnits()["write.step.unit"]
            Shapes.setStaticValue("write.step.unit", "MM")
            try:
                part.solid.exportStep(str(scratch))
            finally:
                Shapes.setStaticValue("write.step.unit", unit)
            text = scratch.read_text(encoding="latin-1")
            scratch.unlink()
            if "CONVERSION_BASED_UNIT" in text or ".MILLI." not in text:
                raise Problem("FreeCAD does not export in millimetres. Choose them in Preferences > Import-Export > "
                              "STEP, and start FreeCAD again.")
            known = self._written[part.key] = (part.solid, text)
        return known[1]

    def write(self, assembly: Assembly, path: Path) -> Iterator[float]:
        """Yields the fraction that is done after each part, so that the window can answer in between."""
        out, bodies = _Writer(), _bodies(assembly)
        product_names = {part: group.name for group, parts in bodies.items() for part in parts}
        solids = {}
        for done, part in enumerate(assembly.parts):
            yield done / len(assembly.parts)
            body = part.name[len(product_names[part]) + 1:] if part in product_names else ""
            solids[part] = out.solid(part, body, self._text(part, path.with_name("part.step")))

        @functools.lru_cache(maxsize=None)
        def product(name: str, parts: tuple[Part, ...]) -> _Product:
            items = [out.axes(App.Placement()), *(solids[part][0] for part in parts)]
            shape = out.add(f"ADVANCED_BREP_SHAPE_REPRESENTATION('',({','.join(items)}),{solids[parts[0]][1]})")
            return _Product(out.product(name, shape), shape, items[0])

        def members(instances: list[Instance], depth: int) -> Iterator[tuple[str, _Product, Any]]:
            for group, run in itertools.groupby(instances, lambda each: [*each.item.groups[depth:], None][0]):
                own = list(run)
                if group is None:
                    for each in own:
                        yield each.name, product(each.part.name, (each.part,)), each.solid.Placement
                elif group in bodies:
                    yield "", product(group.name, bodies[group]), own[0].solid.Placement
                else:
                    yield "", out.assembly(group.name, list(members(own, depth + 1))), App.Placement()

        is_one_product = assembly.depth > 0 and assembly.instances[0].item.groups[assembly.depth - 1] in bodies
        out.assembly(assembly.label, list(members(assembly.instances, assembly.depth - is_one_product)))
        path.write_text("".join(out.chunks) + "ENDSEC;\nEND-ISO-10303-21;\n", encoding="latin-1")
