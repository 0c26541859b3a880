"""One large STEP file of real assemblies side by side. Each copy has solids of its own."""
import itertools
import re
from pathlib import Path

STRING_OR_REFERENCE = re.compile(r"'[^']*'|#(\d+)")
PITCH = 1500  # mm

TOP = """#1=APPLICATION_CONTEXT('automotive design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('hall','hall','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('design','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9);
#10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#11=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#12=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#10,#11))REPRESENTATION_CONTEXT('',''));
#13=CARTESIAN_POINT('',(0.,0.,0.));
#14=AXIS2_PLACEMENT_3D('',#13,$,$);
"""


class Source:
    def __init__(self, path: Path) -> None:
        text = path.read_text(encoding="latin-1")
        self.data = text[text.index("DATA;") + 5:text.rindex("ENDSEC;")]
        self.highest = max(int(number) for number in re.findall(r"#(\d+)\s*=", self.data))
        uses = self.entities("NEXT_ASSEMBLY_USAGE_OCCURRENCE").values()
        (self.product,) = {use[0] for use in uses} - {use[1] for use in uses}
        shapes = {number for number, own in self.entities("PRODUCT_DEFINITION_SHAPE").items() if own == [self.product]}
        self.shape = next(own[1] for own in self.entities("SHAPE_DEFINITION_REPRESENTATION").values()
                          if own[0] in shapes)

    def entities(self, kind: str) -> dict[int, list[int]]:
        """What each entity of that type refers to."""
        return {int(number): [int(each) for each in STRING_OR_REFERENCE.findall(rest) if each]
                for number, rest in re.findall(rf"#(\d+)\s*=\s*{kind}\s*(\(.*?\))\s*;", self.data, re.DOTALL)}

    def placed(self, first: int, x: int, y: int) -> str:
        """Its entities from first + 10 on, after the few that put it into the hall. The second is its placement."""
        shift = first + 10
        data = STRING_OR_REFERENCE.sub(lambda found: f"#{int(found[1]) + shift}" if found[1] else found[0], self.data)
        return (f"#{first}=CARTESIAN_POINT('',({x}.,{y}.,0.));\n#{first + 1}=AXIS2_PLACEMENT_3D('',#{first},$,$);\n"
                f"#{first + 2}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{first}','','',#6,#{self.product + shift},$);\n"
                f"#{first + 3}=PRODUCT_DEFINITION_SHAPE('','',#{first + 2});\n"
                f"#{first + 4}=ITEM_DEFINED_TRANSFORMATION('','',#14,#{first + 1});\n"
                f"#{first + 5}=(REPRESENTATION_RELATIONSHIP('','',#{self.shape + shift},#9)"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{first + 4})SHAPE_REPRESENTATION_RELATIONSHIP());\n"
                f"#{first + 6}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{first + 5},#{first + 3});\n{data}")


def write_large_model(models: list[Path], megabytes: float, path: Path) -> None:
    placements, first = [], 100
    with path.open("w", encoding="latin-1") as file:
        file.write("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
                   f"FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{TOP}")
        for count, source in enumerate(itertools.cycle(map(Source, models))):
            if file.tell() >= megabytes * 1e6:
                break
            file.write(source.placed(first, PITCH * (count % 8), PITCH * (count // 8)))
            placements.append(f"#{first + 1}")
            first += source.highest + 11
        file.write(f"#9=SHAPE_REPRESENTATION('',(#14,{','.join(placements)}),#12);\nENDSEC;\nEND-ISO-10303-21;\n")
