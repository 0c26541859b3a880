"""How a scan grows with the instances."""
import json
import tempfile
from pathlib import Path

from harness import Command, judge, measure, side_by_side
from wall import wall


def one_requirement(tolsmith: Path, model: Path, folder: Path) -> Path:
    """A study of the determined gap with the longest chain."""
    found = json.loads(measure([tolsmith, "scan", model, "--json"]).output)["requirements"]
    gap = max((each for each in found if each["kind"] == "distance"), key=lambda each: len(each["chain"]))
    picks = "".join(f"{end} = {{ at = {gap[end]}, part = {json.dumps(gap[end + '_part'])} }}\n"
                    for end in ("from", "to"))
    study = folder / "one.toml"
    study.write_text(f'model = {json.dumps(str(model))}\n[[requirement]]\nname = "gap"\nkind = "distance"\n'
                     f"{picks}tolerance = 0.1\n")
    return study


def racks(build: Path, folder: Path) -> dict[int, Path]:
    """Racks of 13 instances a gearbox, by their number of instances."""
    models = {}
    for count in (8, 80, 800):
        models[13 * count + 1] = model = folder / f"rack{count}.step"
        measure([build / "bin/make_rack", str(count), model])
    return models


def walls(folder: Path) -> dict[int, Path]:
    """Brick walls in a frame, by their number of instances."""
    models = {}
    for side in (10, 32, 100):
        models[side * side + 1] = model = folder / f"wall{side}.step"
        model.write_text(wall(side))
    return models


def growth(build: Path, what: str, models: dict[int, Path], less_reading: bool = False) -> bool:
    """Each model is about ten times the last. The second step shows what the first hides in the cost of starting.

    Open CASCADE's time to read one flat list of instances grows with its square. `less_reading` judges what comes after
    that, by taking off a review with no study, which only reads the model.
    """
    tolsmith = build / "bin/tolsmith"
    commands: list[Command] = [[tolsmith, "allocate", model, "--no-report", "--out", model.with_suffix("")]
                               for model in models.values()]
    reads: list[Command] = [[tolsmith, "review", model] for model in models.values() if less_reading]
    usages = side_by_side(*commands, *reads, repeats=3)
    reading = [usage.seconds for usage in usages[len(models):]] or [0.0] * len(models)
    runs = list(zip(models, usages, reading))
    for count, usage, read in runs:
        print(f"     {count} instances: {usage.seconds:.2f} s" + f", of which reading {read:.2f} s" * less_reading
              + f", {usage.megabytes:.0f} MB")
    met = True
    for (_, small, small_read), (_, large, large_read) in zip(runs, runs[1:]):
        met &= judge(f"{what}: ten times the instances, time" + " after reading" * less_reading,
                     (large.seconds - large_read) / (small.seconds - small_read), at_most=12)
        met &= judge(f"{what}: ten times the instances, memory", large.megabytes / small.megabytes, at_most=12)
    return met


def run(build: Path) -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return all([growth(build, "racks", racks(build, folder)),
                    growth(build, "one web of closed loops", walls(folder), less_reading=True)])
