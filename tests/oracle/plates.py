"""Stacks of plates with a pattern of holes, and the holes as a shop might make them. In mm; a point is x + iy."""
import cmath
import math
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

import step
from fitting import Hole
from step import Circle, Instance, Solid, rectangle
from study import number

NAMES = "Base", "Cover", "Lid"
FIRST_HOLE = 5  # its face's number, after the four edges


def circular(r: Random) -> list[complex]:
    count, radius, start = r.choice([3, 4, 5, 6, 8]), r.uniform(28, 45), r.uniform(0, math.tau)
    return [cmath.rect(radius, start + math.tau * i / count) for i in range(count)]


def rectangular(r: Random) -> list[complex]:
    width, depth = r.uniform(25, 45), r.uniform(15, 40)
    return [complex(i * width, j * depth) for i in r.choice([(-1, 1), (-1, 0, 1)]) for j in (-1, 1)]


def irregular(r: Random) -> list[complex]:
    cells = r.sample([complex(i, j) for i in (-36, 0, 36) for j in (-36, 0, 36)], r.randint(2, 6))
    return [cell + complex(r.uniform(-9, 9), r.uniform(-9, 9)) for cell in cells]


@dataclass
class Plates:
    """From the base up. If the fasteners are `held`, the base holds them."""
    centres: list[complex]
    holes: list[float]
    thicknesses: list[float]
    fastener: str  # its part's name; none is modelled if this is empty
    shank: float
    held: bool = False
    frame: step.Frame = step.Frame()
    inch: bool = False
    strays: dict[int, complex] = field(default_factory=dict)  # how far some of the cover's holes are drawn off

    def level(self, plate: int) -> float:
        """Of a plate's underside, from the base's top."""
        return sum(self.thicknesses[:plate]) - self.thicknesses[0]

    def model(self) -> tuple[dict[str, Solid], list[Instance]]:
        solids, instances = {}, []
        for k, (name, hole, thickness) in enumerate(zip(NAMES, self.holes, self.thicknesses)):
            centres = [c + self.strays.get(i, 0) * (k == 1) for i, c in enumerate(self.centres)]
            solids[name] = Solid(rectangle(130 - 3 * k, 124 - 3 * k, k - 65, k - 62), thickness,
                                 tuple(Circle(c.real, c.imag, hole) for c in centres))
            instances.append(Instance(name, (0, 0, self.level(k))))
        if self.fastener:
            start = self.level(0) + (2 if self.held else -5)
            solids[self.fastener] = Solid(Circle(0, 0, self.shank), self.level(len(self.holes)) + 3 - start)
            instances += [Instance(self.fastener, (c.real, c.imag, start)) for c in self.centres]
        return solids, instances

    def study(self) -> str:
        unit, lines = 25.4 if self.inch else 1, ['model = "model.step"', *['units = "inch"'] * self.inch]
        lines += ["[[requirement]]", 'kind = "pattern"']
        for k, key in enumerate(("from", "to")):
            wall = self.centres[0] + 1j * self.holes[k] / 2
            at = self.frame.point((wall.real, wall.imag, self.level(k) + self.thicknesses[k] / 2))
            lines.append(f'{key} = {{ at = [{", ".join(number(c / unit) for c in at)}], part = "{NAMES[k]}" }}')
        return "".join(line + "\n" for line in lines)


def draw(r: Random, centres: list[complex], fastener: str, count: int, inch: bool) -> Plates:
    """Bolts float. Screws go into holes drawn at their size or their tap drill's. Dowels are drawn line to line."""
    shank = r.choice([6.35, 7.9375, 9.525] if inch else [6, 8, 10])
    holes = [shank + r.choice([0.4, 0.6, 1, 1.5]) * (fastener != "Dowel") for _ in range(count)]
    if fastener == "Screw":
        holes[0] = shank * r.choice([1, 0.85])
    frame = step.Frame(tuple(r.uniform(0, math.tau) for _ in range(3)), tuple(r.uniform(-200, 200) for _ in range(3)))
    return Plates(centres, holes, [r.randint(16, 22), *(r.randint(4, 12) for _ in holes[1:])], fastener, shank,
                  fastener != "Bolt", frame, inch)


class Limits(NamedTuple):
    """What the drawings allow, at maximum material. `holes` and `zones` have a diameter for each plate."""
    fastener: float
    holes: list[float]
    zones: list[float]
    projection: float  # of the base's zone; with 0, it is as deep as the base


def made(r: Random, plates: Plates, limits: Limits, way: str) -> list[list[Hole]]:
    """Both ends of each hole's axis are "inside" its zone or on its "rim". Or the base's holes are as far from the
    others' as they can be: each in a direction of its own ("opposed"), or from the pattern's middle ("spread").

    A floating bolt stays square, and so do its holes. Each plate is then put down a little out of place.
    """
    middle = sum(plates.centres) / len(plates.centres)
    moves = [(cmath.rect(1, r.uniform(-0.01, 0.01)), complex(r.uniform(-1, 1), r.uniform(-1, 1))) for _ in plates.holes]
    passages = []
    for centre in plates.centres:
        apart = cmath.phase(centre - middle) if way == "spread" else r.uniform(0, math.tau)

        def end(k: int, side: int) -> complex:
            angle = r.uniform(0, math.tau) if way in ("inside", "rim") else apart
            reach = math.sqrt(r.random()) if way == "inside" else 1
            return (centre + side * cmath.rect(reach * limits.zones[k] / 2, angle)) * moves[k][0] + moves[k][1]

        def hole(k: int) -> Hole:
            return Hole(k, end(k, -1 if k else 1), (limits.holes[k] - limits.fastener) / 2)

        if not plates.held:
            passages.append([hole(k) for k in range(len(plates.holes))])
            continue
        mouth, far = end(0, 1), end(0, -1 if way == "opposed" else 1)
        lean = (far - mouth) / (limits.projection or -plates.thicknesses[0])
        passages += [[Hole(0, mouth + lean * plates.level(face), 0), hole(k)]
                     for k in range(1, len(plates.holes)) for face in (k, k + 1)]
    return passages
