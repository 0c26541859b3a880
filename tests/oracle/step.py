"""Writes small STEP assemblies of extruded and turned solids, without the program's own modeller."""
import math
from dataclasses import dataclass
from typing import NamedTuple

Vector = tuple[float, ...]
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)

# The file's schema, and the application, name and year of its protocol.
PROTOCOLS = {
    203: ("CONFIG_CONTROL_DESIGN", "configuration controlled 3d designs of mechanical parts and assemblies",
          "config_control_design", 1994),
    214: ("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "core data for automotive mechanical design processes",
          "automotive_design", 2000),
    242: ("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }",
          "managed model based 3d engineering", "ap242_managed_model_based_3d_engineering", 2014),
}


class Circle(NamedTuple):
    x: float
    y: float
    diameter: float


class Solid(NamedTuple):
    """An outline (a circle, or corners counter-clockwise) raised along z. `dome` caps a round one with a sphere."""
    outline: Circle | list[Vector]
    height: float
    holes: tuple[Circle | list[Vector], ...] = ()
    dome: float = 0  # how far the cap rises above `height`
    slope: float = 0  # of both ends, which rise by this much per unit of x


class Turned(NamedTuple):
    """Corners (radius, z), counter-clockwise, turned about z. Each side is along the axis or square to it."""
    profile: list[Vector]


class Instance(NamedTuple):
    part: str
    origin: Vector = (0, 0, 0)
    z: Vector = Z
    x: Vector = X


@dataclass(frozen=True)
class Frame:
    """Where the whole assembly stands: turned about z, then x, then z again (in radians), and shifted."""
    angles: Vector = (0, 0, 0)
    shift: Vector = (0, 0, 0)

    def direction(self, vector: Vector) -> Vector:
        v = list(vector)
        for angle, (i, j) in zip(self.angles, ((0, 1), (1, 2), (0, 1))):
            c, s = math.cos(angle), math.sin(angle)
            v[i], v[j] = c * v[i] - s * v[j], s * v[i] + c * v[j]
        return tuple(v)

    def point(self, point: Vector) -> Vector:
        return tuple(a + b for a, b in zip(self.direction(point), self.shift))


def rectangle(width: float, depth: float, x: float = 0, y: float = 0) -> list[Vector]:
    return [(x, y), (x + width, y), (x + width, y + depth), (x, y + depth)]


def group(items: list[str]) -> str:
    return f"({','.join(items)})"


class Writer:
    def __init__(self, unit: float, protocol: int) -> None:
        self.unit = unit  # in mm
        self.protocol = protocol
        self.entities: list[str] = []

    def add(self, text: str) -> str:
        self.entities.append(f"#{len(self.entities) + 1}={text};")
        return f"#{len(self.entities)}"

    def length(self, mm: float) -> str:
        return f"{mm / self.unit:.14f}"

    def point(self, p: Vector) -> str:
        return self.add(f"CARTESIAN_POINT('',{group([self.length(c) for c in p])})")

    def direction(self, v: Vector) -> str:
        return self.add(f"DIRECTION('',{group([f'{c / math.hypot(*v):.15f}' for c in v])})")

    def axes(self, origin: Vector, z: Vector = Z, x: Vector = X) -> str:
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},{self.direction(z)},{self.direction(x)})")

    def vertex(self, p: Vector) -> tuple[str, Vector]:
        return self.add(f"VERTEX_POINT('',{self.point(p)})"), p

    def edge(self, start: tuple[str, Vector], end: tuple[str, Vector], curve: str = "") -> str:
        if not curve:
            along = self.direction(tuple(b - a for a, b in zip(start[1], end[1])))
            vector = self.add(f"VECTOR('',{along},1.)")
            curve = self.add(f"LINE('',{self.point(start[1])},{vector})")
        return self.add(f"EDGE_CURVE('',{start[0]},{end[0]},{curve},.T.)")

    def round(self, kind: str, axes: str, radius: float) -> str:
        return self.add(f"{kind}('',{axes},{self.length(radius)})")

    def rim(self, axes: str, radius: float, slope: float) -> str:
        if not slope:
            return self.round("CIRCLE", axes, radius)
        return self.add(f"ELLIPSE('',{axes},{self.length(radius * math.hypot(1, slope))},{self.length(radius)})")

    def plane(self, origin: Vector, normal: Vector, x: Vector) -> str:
        return self.add(f"PLANE('',{self.axes(origin, normal, x)})")

    def face(self, surface: str, loops: list[list[tuple[str, str]]], sense: str = "T") -> str:
        bounds = []
        for loop in loops:
            edges = group([self.add(f"ORIENTED_EDGE('',*,*,{edge},.{forward}.)") for edge, forward in loop])
            ring = self.add(f"EDGE_LOOP('',{edges})")
            bounds.append(self.add(f"FACE_BOUND('',{ring},.T.)"))
        return self.add(f"ADVANCED_FACE('',{group(bounds)},{surface},.{sense}.)")

    def wall(self, ring: Circle | list[Vector], height: float, hole: bool, slope: float):
        """The side faces of one ring, its lower and upper edges, and its first upper vertex."""
        if isinstance(ring, Circle):
            x, y, radius = ring.x, ring.y, ring.diameter / 2
            corners = [(x + radius, y)]
            normal = (slope, 0, -1) if hole else (-slope, 0, 1)
            curves = [self.rim(self.axes((x, y, z + slope * x), normal, (1, 0, slope)), radius, slope)
                      for z in (0, height)]
            surfaces = [self.round("CYLINDRICAL_SURFACE", self.axes((x, y, 0)), radius)]
        else:
            corners, curves = ring[::-1] if hole else ring, ["", ""]
            surfaces = [self.plane((*a, 0), (b[1] - a[1], a[0] - b[0], 0), Z)
                        for a, b in zip(corners, corners[1:] + corners[:1])]
        n = len(corners)
        levels = [[self.vertex((*corner, z + slope * corner[0])) for corner in corners] for z in (0, height)]
        low, high = ([self.edge(v[i], v[(i + 1) % n], curve) for i in range(n)] for v, curve in zip(levels, curves))
        up = [self.edge(a, b) for a, b in zip(*levels)]
        faces = [self.face(surfaces[i], [[(low[i], "T"), (up[(i + 1) % n], "T"), (high[i], "F"), (up[i], "F")]],
                           "F" if hole and n == 1 else "T") for i in range(n)]
        return faces, low, high, levels[1][0]

    def cap(self, solid: Solid, rim: str, start: tuple[str, Vector]) -> str:
        x, y, diameter = solid.outline
        radius = (diameter ** 2 / 4 + solid.dome ** 2) / (2 * solid.dome)
        centre = (x, y, solid.height + solid.dome - radius)
        seam = self.edge(start, self.vertex((x, y, solid.height + solid.dome)),
                         self.round("CIRCLE", self.axes(centre, (0, -1, 0)), radius))
        sphere = self.round("SPHERICAL_SURFACE", self.axes(centre), radius)
        return self.face(sphere, [[(rim, "T"), (seam, "T"), (seam, "F")]])

    def turned(self, profile: list[Vector]) -> list[str]:
        vertices = {(r, z): self.vertex((r, 0, z)) for r, z in profile if r}
        rims = {(r, z): self.edge(v, v, self.round("CIRCLE", self.axes((0, 0, z)), r))
                for (r, z), v in vertices.items()}
        faces = []
        for a, b in zip(profile, profile[1:] + profile[:1]):
            if a[1] == b[1]:
                faces.append(self.face(self.plane((0, 0, a[1]), (0, 0, a[0] - b[0]), X),
                                       [[(rims[c], forward)] for c, forward in ((a, "T"), (b, "F")) if c[0]]))
            elif a[0]:
                seam = self.edge(vertices[a], vertices[b])
                faces.append(self.face(self.round("CYLINDRICAL_SURFACE", self.axes((0, 0, 0)), a[0]),
                                       [[(rims[a], "T"), (seam, "T"), (rims[b], "F"), (seam, "F")]], "FT"[b > a]))
        return faces

    def extruded(self, solid: Solid) -> list[str]:
        """The walls of the outline, those of the holes, the bottom and the top."""
        slope, along = solid.slope, (1, 0, solid.slope)
        walls = [self.wall(ring, solid.height, i > 0, slope) for i, ring in enumerate((solid.outline, *solid.holes))]
        faces = [face for wall in walls for face in wall[0]]
        faces.append(self.face(self.plane((0, 0, 0), (slope, 0, -1), along),
                               [[(e, "F") for e in w[1][::-1]] for w in walls]))
        faces.append(self.cap(solid, walls[0][2][0], walls[0][3]) if solid.dome else
                     self.face(self.plane((0, 0, solid.height), (-slope, 0, 1), along),
                               [[(e, "T") for e in w[2]] for w in walls]))
        return faces

    def solid(self, solid: Solid | Turned) -> str:
        faces = self.turned(solid.profile) if isinstance(solid, Turned) else self.extruded(solid)
        shell = self.add(f"CLOSED_SHELL('',{group(faces)})")
        return self.add(f"MANIFOLD_SOLID_BREP('',{shell})")

    def context(self) -> str:
        length = self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
        if self.unit != 1:
            measure = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})")
            exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            length = self.add(f"(CONVERSION_BASED_UNIT('INCH',{measure}) LENGTH_UNIT() NAMED_UNIT({exponents}))")
        angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
        solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")
        doubt = self.add(f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),{length},'distance_accuracy_value','')")
        return self.add(f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({doubt})) "
                        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) "
                        "REPRESENTATION_CONTEXT('','3D'))")

    def product(self, name: str, application: str, kind: str, items: list[str]) -> tuple[str, str]:
        """A product's definition and its shape."""
        old = self.protocol == 203
        discipline = self.add(f"{'MECHANICAL' if old else 'PRODUCT'}_CONTEXT('',{application},'mechanical')")
        stage = self.add(f"DESIGN_CONTEXT('',{application},'design')" if old else
                         f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        product = self.add(f"PRODUCT('{name}','{name}','',({discipline}))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('','',{product},.NOT_KNOWN.)" if old
                             else f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = self.add(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
        owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        shape = self.add(f"{kind}('',{group(items)},{self.context()})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
        return definition, shape


def assembly(solids: dict[str, Solid | Turned], instances: list[Instance], frame: Frame = Frame(), inch: bool = False,
             protocol: int = 214) -> str:
    """The text of a STEP file. Sizes are given in mm, whatever the file's unit."""
    w = Writer(25.4 if inch else 1, protocol)
    schema, purpose, title, year = PROTOCOLS[protocol]
    application = w.add(f"APPLICATION_CONTEXT('{purpose}')")
    w.add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','{title}',{year},{application})")
    places = [w.axes(frame.point(i.origin), frame.direction(i.z), frame.direction(i.x)) for i in instances]
    top, top_shape = w.product("Assembly", application, "SHAPE_REPRESENTATION", [w.axes((0, 0, 0)), *places])
    origins = {name: w.axes((0, 0, 0)) for name in solids}
    parts = {name: w.product(name, application, "ADVANCED_BREP_SHAPE_REPRESENTATION", [origins[name], w.solid(solid)])
             for name, solid in solids.items()}
    for number, (instance, place) in enumerate(zip(instances, places), 1):
        definition, shape = parts[instance.part]
        use = w.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}','','',{top},{definition},$)")
        owner = w.add(f"PRODUCT_DEFINITION_SHAPE('','',{use})")
        move = w.add(f"ITEM_DEFINED_TRANSFORMATION('','',{origins[instance.part]},{place})")
        relation = w.add(f"(REPRESENTATION_RELATIONSHIP('','',{shape},{top_shape}) "
                         f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move}) "
                         "SHAPE_REPRESENTATION_RELATIONSHIP())")
        w.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{owner})")
    return "\n".join(["ISO-10303-21;", "HEADER;", "FILE_DESCRIPTION((''),'2;1');",
                      "FILE_NAME('','',(''),(''),'','','');",
                      f"FILE_SCHEMA(('{schema}'));", "ENDSEC;", "DATA;",
                      *w.entities, "ENDSEC;", "END-ISO-10303-21;", ""])
