"""Scan and allocate beside a bare Open CASCADE read: on each large real model, and on 100 MB of them."""
import statistics
import tempfile
from pathlib import Path

from harness import SHARED, Usage, judge, side_by_side
from large_model import write_large_model

IN_THE_LARGE_MODEL = "shredder_unit", "cutting_unit", "powertrain_unit", "inline4_engine", "microscope", "extruder_unit"


def runs(build: Path, model: Path, folder: Path, repeats: int) -> list[Usage]:
    """The bare read, and the job without and with its report."""
    allocate = (build / "bin/tolsmith", "allocate", model, "--out", folder / model.stem)
    usages = side_by_side([build / "bin/bare_read", model], [*allocate, "--no-report"], allocate, repeats=repeats,
                          statuses=(0, 1))  # a model that is one bought unit has nothing to allocate
    bare, plain, reported = usages
    print(f"     {model.name}: bare read {bare.seconds:.2f} s and {bare.megabytes:.0f} MB; the job "
          f"{plain.seconds / bare.seconds:.2f} of that, and {reported.seconds / bare.seconds:.2f} with the report",
          flush=True)
    return usages


def run(build: Path) -> bool:
    models = sorted(path for folder in ("models/real", "questions/models") for path in (SHARED / folder).glob("*")
                    if path.stat().st_size > 800_000)
    if not models:
        print(f"skipped: {SHARED} is absent")
        return True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        real = [runs(build, model, folder, 5) for model in models]
        write_large_model([model for model in models if model.stem in IN_THE_LARGE_MODEL], 100, folder / "large.step")
        bare, plain, reported = runs(build, folder / "large.step", folder, 1)
    without, with_report = ([each[i].seconds / each[0].seconds for each in real] for i in (1, 2))
    return all([judge("no report / bare read, the median", statistics.median(without), at_most=0.5),
                judge("no report / bare read, the worst", max(without), at_most=0.8),
                judge("with the report / bare read, the median", statistics.median(with_report), at_most=1),
                judge("100 MB, no report / bare read", plain.seconds / bare.seconds, at_most=0.5),
                judge("100 MB, with the report / bare read", reported.seconds / bare.seconds, at_most=1),
                judge("100 MB, memory / bare read", max(plain.megabytes, reported.megabytes) / bare.megabytes,
                      at_most=1.5)])
