"""Adds a designer's semantic PMI to a model from step.py, as the CAx-IF practices write it. Lengths are in mm."""
import re

from step import Writer, group

Faces = int | tuple[int, ...]


class Drawing(Writer):
    """Faces count from 1. A call is for the part that `on` named last, and each returns the drawing."""

    def __init__(self, model: str) -> None:
        super().__init__(25.4 if "'INCH'" in model else 1, 242)
        self.head, data, self.tail = re.split(r"(?<=DATA;)\n|\n(?=ENDSEC;\nEND)", model)
        self.entities = data.splitlines()

    def __str__(self) -> str:
        return "\n".join([self.head, *self.entities, self.tail])

    def references(self, entity: str) -> list[str]:
        return re.findall(r"#\d+", self.entities[int(entity[1:]) - 1])[1:]

    def on(self, part: str) -> "Drawing":
        found = re.search(rf"PRODUCT\('{part}'.*?SHAPE_DEFINITION_REPRESENTATION\((#\d+),(#\d+)", str(self), re.S)
        self.owner, self.shape = found.groups()
        _, solid, self.units = self.references(self.shape)
        self.faces = self.references(self.references(solid)[0])
        self.length_unit = self.references(self.units)[1]
        self.aspects: dict[Faces, str] = {}
        self.datums: dict[str, str] = {}
        return self

    def aspect(self, face: Faces, kind: str = "SHAPE_ASPECT") -> str:
        if face not in self.aspects:
            self.aspects[face] = self.add(f"{kind}('','',{self.owner},.T.)")
            for each in face if isinstance(face, tuple) else (face,):
                item = self.faces[each - 1]
                self.add(f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{self.aspects[face]},{self.shape},{item})")
        return self.aspects[face]

    def measure(self, mm: float) -> str:
        return self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({self.length(mm)}),{self.length_unit})")

    def datum(self, letter: str, face: Faces) -> "Drawing":
        """It must come before any other use of its face."""
        self.datums[letter] = self.add(f"DATUM('','',{self.owner},.F.,'{letter}')")
        self.add(f"SHAPE_ASPECT_RELATIONSHIP('','',{self.aspect(face, 'DATUM_FEATURE')},{self.datums[letter]})")
        return self

    def size(self, faces: tuple[Faces, ...], nominal: float, lower: float, upper: float) -> "Drawing":
        """The diameter of one face, or the distance between two."""
        ends = ",".join(map(self.aspect, faces))
        size = self.add(f"DIMENSIONAL_SIZE({ends},'diameter')" if len(faces) == 1 else
                        f"DIMENSIONAL_LOCATION('linear distance','',{ends})")
        value = self.add("(LENGTH_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM() MEASURE_WITH_UNIT(LENGTH_MEASURE("
                         f"{self.length(nominal)}),{self.length_unit}) REPRESENTATION_ITEM('nominal value'))")
        values = self.add(f"SHAPE_DIMENSION_REPRESENTATION('',({value}),{self.units})")
        self.add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({size},{values})")
        limits = self.add(f"TOLERANCE_VALUE({self.measure(lower)},{self.measure(upper)})")
        self.add(f"PLUS_MINUS_TOLERANCE({limits},{size})")
        return self

    def frame(self, kind: str, face: Faces, zone: float, datums: str = "", bonus: bool = False) -> "Drawing":
        """A position has a round zone. With `bonus`, it holds at maximum material."""
        parts = [f"GEOMETRIC_TOLERANCE('','',{self.measure(zone)},{self.aspect(face)})", f"{kind.upper()}_TOLERANCE()",
                 *["GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))"] * bonus]
        if datums:
            boxes = [self.add(f"DATUM_REFERENCE_COMPARTMENT('',$,{self.owner},.F.,{self.datums[d]},$)") for d in datums]
            system = self.add(f"DATUM_SYSTEM('{len(self.entities)}','',{self.owner},.F.,{group(boxes)})")
            parts.append(f"GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE(({system}))")
        tolerance = self.add(f"({' '.join(sorted(parts))})")
        if kind == "position":
            form = self.add("TOLERANCE_ZONE_FORM('cylindrical or circular')")
            self.add(f"TOLERANCE_ZONE('','',{self.owner},.F.,({tolerance}),{form})")
        return self
