"""Tries to put plates together, by a search over each one's shift and turn. It knows nothing of tolerances. In mm."""
import math
from itertools import combinations
from typing import NamedTuple

TOUCH = 1e-4  # an interference that is no more than the search's own error
REACH = 12  # of the search, over all its shifts, and its turns as they move the farthest hole


class Hole(NamedTuple):
    """A fastener's axis must be within `room` of `centre`, which is x + iy on that plate."""
    plate: int
    centre: complex
    room: float


def between_three(holes: list[tuple[complex, float]]) -> list[complex]:
    """The points that overstep all three holes by one amount m. The point is p + m·q from the first centre."""
    (origin, r), *others = holes
    (a, ra), (b, rb) = ((centre - origin, room) for centre, room in others)
    area = (a.conjugate() * b).imag
    if abs(area) < 1e-12:
        return []
    p, q = (1j * (v * a - u * b) / area for u, v in (
        ((abs(a) ** 2 + r * r - ra * ra) / 2, (abs(b) ** 2 + r * r - rb * rb) / 2), (r - ra, r - rb)))
    square, half, rest = abs(q) ** 2 - 1, (p.conjugate() * q).real - r, abs(p) ** 2 - r * r
    root = math.sqrt(max(0, half * half - square * rest))
    return [origin + p + q * (side * root - half) / square for side in (-1, 1) if square]


def interference(holes: list[tuple[complex, float]]) -> float:
    """Of a fastener at its best place in two or three holes."""
    places = [centre for centre, _ in holes] + (between_three(holes) if len(holes) == 3 else [])
    places += [(a + b) / 2 + (b - a) / abs(b - a) * (ra - rb) / 2
               for (a, ra), (b, rb) in combinations(holes, 2) if a != b]
    return min(max(abs(place - centre) - room for centre, room in holes) for place in places)


def go_together(passages: list[list[Hole]]) -> bool:
    """Whether the plates can lie so that a fastener goes through each list of holes. Plate 0 stays where it is.

    For such small turns the worst interference is convex, so the ellipsoid method either finds a fit or rules one out.
    """
    n = 3 * max(hole.plate for holes in passages for hole in holes)
    radius = max(abs(hole.centre) for holes in passages for hole in holes)

    def at(pose: list[float], holes: list[Hole]) -> float:
        moves = [(0, 0, 0), *zip(pose[::3], pose[1::3], pose[2::3])]
        return interference([(centre * math.e ** (1j * moves[k][2] / radius) + complex(*moves[k][:2]), room)
                             for k, centre, room in holes])

    pose, shape = [0.0] * n, [[REACH ** 2 * (i == j) for j in range(n)] for i in range(n)]
    for _ in range(5000):
        holes = max(passages, key=lambda holes: at(pose, holes))
        worst = at(pose, holes)
        if worst < TOUCH:
            return True
        slope = [(at([x + 1e-8 * (i == j) for j, x in enumerate(pose)], holes) - worst) / 1e-8 for i in range(n)]
        way = [sum(a * b for a, b in zip(row, slope)) for row in shape]
        gain = math.sqrt(max(0, sum(a * b for a, b in zip(way, slope))))  # the most that any pose still left can give
        if worst - gain > TOUCH / 2:
            return False
        way = [w / gain for w in way]
        pose = [x - w / (n + 1) for x, w in zip(pose, way)]
        shape = [[n * n / (n * n - 1) * (s - 2 * a * b / (n + 1)) for s, b in zip(row, way)]
                 for row, a in zip(shape, way)]
    raise ArithmeticError("the search did not end")
