"""Small models in which a tilt or an eccentricity counts, with a worst-case requirement on each. In mm."""
from typing import NamedTuple

from step import Circle, Instance, Solid, Turned, Vector, rectangle

BOTTOM, TOP = 5, 6  # the faces of a block


class Model(NamedTuple):
    solids: dict[str, Solid | Turned]
    instances: list[Instance]
    picks: tuple[Vector, Vector]
    surface: bool = False

    def study(self, tolerance: float, top: str = "") -> str:
        ends = (f"{key} = {{ at = {list(at)}{', surface = true' * self.surface} }}"
                for key, at in zip(("from", "to"), self.picks))
        return "\n".join(['model = "model.step"', top, "[[requirement]]", *ends, f"tolerance = {tolerance}",
                          'stack = "worst-case"', ""])


def lever(width: float = 40, reach: float = 200) -> Model:
    """An arm of 8 lies on a block of 25. Its top is measured from the bed, at `reach` from the block's middle."""
    return Model({"Bed": Solid(rectangle(reach + 90, 50, -70, -25), 10),
                  "Block": Solid(rectangle(width, 30, -width / 2, -15), 25),
                  "Arm": Solid(rectangle(reach + 60, 34, -55, -17), 8)},
                 [Instance("Bed", (0, 0, -10)), Instance("Block"), Instance("Arm", (0, 0, 25))],
                 ((reach, 20, 0), (reach, 0, 33)))


JOURNAL, DRUM, BEARING, STATOR = 2, 4, 6, 4  # the faces of a motor


def motor(journal: float = 19.96, at: float = 55) -> Model:
    """A rotor turns in a plain bearing of ⌀20 from z = 0 to 40. Its drum of ⌀60 is in a bore of ⌀61, at z = `at`."""
    r = journal / 2
    return Model({"Housing": Turned([(10, 0), (40, 0), (40, 70), (30.5, 70), (30.5, 40), (10, 40)]),
                  "Rotor": Turned([(0, -5), (r, -5), (r, 45), (30, 45), (30, 65), (0, 65)])},
                 [Instance("Housing"), Instance("Rotor")], ((0, 30, at), (0, 30.5, at)), surface=True)


EDGE, SIDE, HOLE, UNDERSIDE = 4, 1, 5, 6  # the faces of the plate
PLATE = Model({"Plate": Solid(rectangle(100, 57), 10, (Circle(30, 25, 10),))}, [Instance("Plate")],
              ((0, 25, 5), (35, 25, 5)))
