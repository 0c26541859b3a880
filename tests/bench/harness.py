"""What the benchmarks share: timing whole processes side by side, and judging a figure against its target."""
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

SHARED = Path(os.environ.get("TOLSMITH_SHARED", Path(__file__).resolve().parents[3] / "shared"))

Command = Sequence[str | Path]


@dataclass(order=True)
class Usage:
    seconds: float
    megabytes: float  # peak resident memory
    output: str


def measure(command: Command, statuses: Sequence[int] = (0,)) -> Usage:
    """Run a command once. GNU time reads the peak, because a child's own count starts at this interpreter's size."""
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", peak.name, *command], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode not in statuses:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        return Usage(seconds, int(peak.read().split()[-1]) / 1024, done.stdout)


def side_by_side(*commands: Command, repeats: int = 5, statuses: Sequence[int] = (0,)) -> list[Usage]:
    """The fastest run of each command. They take turns, so that a slow spell of the machine falls on all."""
    rounds = [[measure(command, statuses) for command in commands] for _ in range(repeats)]
    return [min(runs) for runs in zip(*rounds)]


def judge(what: str, value: float, *, at_most: float | None = None, at_least: float | None = None) -> bool:
    met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{'ok  ' if met else 'MISS'} {what}: {value:.3g} ({target})", flush=True)
    return met
