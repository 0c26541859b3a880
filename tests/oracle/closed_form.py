"""Whether a requirement holds at given limits, from its closed form alone. Lengths are in mm.

Play is half the greatest clearance that the two diameters allow, both ways. A statistical stack is c·√(Σ S²T²), and
also holds if its worst case does.
"""
import functools
import itertools
import math
from collections import Counter

from study import Limits, Requirement, Study

FUNCTIONS = {"sqrt": math.sqrt, "acos": math.acos, "deg": math.degrees, "min": min, "max": max, "abs": abs}


@functools.cache
def compiled(formula: str):
    return compile(formula.replace("^", "**"), formula, "eval")


def general_tolerance(size: float) -> Limits:
    """ISO 2768-m, which is what a size gets that has no tolerance of its own."""
    half = next(half for end, half in ((6, 0.1), (30, 0.2), (120, 0.3), (400, 0.5)) if size <= end)
    return -half, half


def drawn_clearance(study: Study) -> float:
    return study.scene.sizes["hole"].nominal - study.scene.sizes["peg"].nominal if study.scene.fit else 0


def least_clearance(study: Study, limits: dict[str, Limits]) -> float:
    """Of a pair that is drawn with clearance, and so must assemble."""
    drawn = drawn_clearance(study)
    return drawn + limits["hole"][0] - limits["peg"][1] if drawn else math.inf


class Stack:
    """One requirement over its independent variables: each use of a size, or all uses of a batch, and the play."""

    def __init__(self, study: Study, requirement: Requirement, limits: dict[str, Limits]) -> None:
        self.requirement, self.measure, self.inflation = requirement, requirement.measure, study.inflation
        sizes, weights = study.scene.sizes, Counter()
        for use, (name, weight) in enumerate(self.measure.terms):
            weights[name, 0 if study.parts[sizes[name].part].get("batch") else use] += weight
        self.names, self.weights = [name for name, _ in weights], list(weights.values())
        self.nominals = [sizes[name].nominal for name in self.names]
        spans = [limits.get(name) or general_tolerance(sizes[name].nominal) for name in self.names]
        if self.measure.play:
            play = max(0, drawn_clearance(study) + limits["hole"][1] - limits["peg"][0]) / 2
            self.weights.append(1)
            self.nominals.append(0)
            spans.append((-play, play))
        self.middles = [x + (lower + upper) / 2 for x, (lower, upper) in zip(self.nominals, spans)]
        self.halves = [(upper - lower) / 2 for lower, upper in spans]
        self.nominal = self.value(self.nominals)

    def value(self, sizes: list[float]) -> float:
        """NaN where the response is undefined."""
        if not self.measure.formula:
            return sum(weight * x for weight, x in zip(self.weights, sizes))
        try:
            return eval(compiled(self.measure.formula), dict(FUNCTIONS), dict(zip(self.names, sizes)))
        except ValueError:
            return math.nan

    def slopes(self, at: list[float], first: int = 1) -> list[float]:
        """At a corner of the response the steeper side counts; of two that are as steep, the side `first`."""
        if not self.measure.formula:
            return self.weights
        sides = [[(self.value([x + h * (i == j) for j, x in enumerate(at)]) - self.value(at)) / h
                  for h in (first * 1e-7, -first * 1e-7)] for i in range(len(at))]
        return [b if abs(b) > 1.001 * abs(a) else a for a, b in sides]

    def readings(self) -> list[tuple[float, list[float]]]:
        """A mean with its slopes. A curved response may be linearised at the nominal or at the middle sizes."""
        found = [(self.nominal + sum(s * (m - x) for s, m, x in zip(slopes, self.middles, self.nominals)), slopes)
                 for slopes in (self.slopes(self.nominals, 1), self.slopes(self.nominals, -1))]
        return found + [(self.value(self.middles), self.slopes(self.middles))]

    def worst_case(self, slopes: list[float]) -> float:
        return sum(abs(s) * half for s, half in zip(slopes, self.halves))

    def statistical(self, slopes: list[float]) -> float:
        return self.inflation * math.hypot(*(s * half for s, half in zip(slopes, self.halves)))

    def window(self, mean: float) -> Limits:
        r = self.requirement
        if r.about is not None:
            return mean - r.about, mean + r.about
        return (-math.inf if r.lower is None else self.nominal + r.lower,
                math.inf if r.upper is None else self.nominal + r.upper)

    def values(self, steps: tuple[float, ...] = (-1, 1)) -> list[float]:
        """At every corner, or on a finer grid."""
        axes = [[middle + step * half for step in steps] for middle, half in zip(self.middles, self.halves)]
        return [self.value(list(point)) for point in itertools.product(*axes)]

    def inside(self, mean: float, values: list[float], slack: float = 0) -> bool:
        low, high = self.window(mean)
        return all(low - slack <= value <= high + slack for value in values)  # NaN is not

    def verdicts(self, values: list[float], widen: float, slack: float) -> list[bool]:
        return [self.inside(mean, values, slack) or not self.requirement.worst_case and self.inside(
            mean, [mean + side * widen * self.statistical(slopes) for side in (-1, 1)], slack)
            for mean, slopes in self.readings()]

    def holds(self) -> bool:
        """In at least one reading; and in any case where every size is in the middle of its tolerance."""
        middle = self.value(self.middles)
        if not self.inside(middle, [middle]):
            return False
        error = 1e-4 if self.measure.formula else self.measure.error  # the slopes above are that good
        return any(self.verdicts(self.values(), 1, error * self.worst_case(self.slopes(self.nominals)) + 1e-8))

    def clearly_fits(self) -> bool:
        """In every reading, with 2 % to spare. A curved one must also fit between its corners and when linearised."""
        if not self.measure.formula:
            return all(self.verdicts(self.values((-1.02, 1.02)), 1.02, 0))
        values = self.values(tuple(1.1 * i / 5 for i in range(-5, 6)))
        values += [mean + side * 1.1 * self.worst_case(slopes) for mean, slopes in self.readings() for side in (-1, 1)]
        return not any(map(math.isnan, values)) and all(self.verdicts(values, 1.1, 0))

    def load(self) -> float:
        """The part of its budget that the requirement's own kind of stack takes, linearised at the nominal."""
        mean, slopes = self.readings()[0]
        low, high = self.window(mean)
        room = min(mean - low, high - mean)
        return (self.worst_case if self.requirement.worst_case else self.statistical)(slopes) / max(room, 1e-12)

    def __str__(self) -> str:
        (mean, slopes), values = self.readings()[0], self.values()
        corners = "undefined" if any(map(math.isnan, values)) else f"{min(values):.6g} to {max(values):.6g}"
        return (f"{self.requirement.name} has the limits {'%.6g to %.6g' % self.window(mean)}, the mean {mean:.6g}, "
                f"the corners {corners} and c·RSS {self.statistical(slopes):.6g} (mm or degrees)")
