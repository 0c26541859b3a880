"""Annotated models with frames, from each protocol and unit: annotated_test.py PROGRAM SHARED

The schema is checked by the shared ap242check.py. Without it, that test is skipped, and the exit status is 77.
"""
import functools
import itertools
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import step
from drawing import Drawing
from plates import Plates
from program import run
from zone_cases import BOTTOM, lever, motor

PROGRAM, SHARED = (Path(argument).resolve() for argument in sys.argv[1:3])
CHECKER, SCHEMA = SHARED / "check/ap242check.py", SHARED / "check/ap242.exp"
FOLDER = tempfile.TemporaryDirectory()
ORIGINALS = [(protocol, inch, False) for protocol, inch in itertools.product(step.PROTOCOLS, (False, True))]
ORIGINALS += [(242, False, True)]  # with a designer's datum
ENTITIES = ("PARALLELISM_TOLERANCE", "RUNOUT_TOLERANCE", "POSITION_TOLERANCE", "PROJECTED_ZONE_DEFINITION",
            "MAXIMUM_MATERIAL_REQUIREMENT", "DATUM_SYSTEM", "DRAUGHTING_CALLOUT")


@functools.cache
def annotated(protocol: int, inch: bool, datum: bool) -> Path:
    """One model has a lever, a motor and two screwed plates, well apart."""
    plates = Plates([30 + 20j, -30 + 20j, -20j], [8, 9], [16, 8], "Screw", 8, held=True)
    (solids, instances), study = plates.model(), plates.study()
    for model, z in (lever(), 100), (motor(20), 200):
        solids |= model.solids
        instances += [i._replace(origin=(*i.origin[:2], i.origin[2] + z)) for i in model.instances]
        raised = model._replace(picks=tuple((*at[:2], at[2] + z) for at in model.picks))
        study += raised.study(0.3).partition("\n")[2] + "zones = true\n"
    text = step.assembly(solids, instances, inch=inch, protocol=protocol)
    folder = Path(FOLDER.name) / f"{protocol}-{inch}-{datum}"
    folder.mkdir(exist_ok=True)
    (folder / "model.step").write_text(str(Drawing(text).on("Block").datum("D", BOTTOM)) if datum else text)
    (folder / "study.toml").write_text(study)
    answer = run(PROGRAM, folder, "allocate", "study.toml", "--out", "out", "--no-report")
    assert answer.status == 0, answer.said
    return folder / "out/annotated.step"


class Annotated(unittest.TestCase):
    def test_the_frames_are_there_and_a_second_run_gives_the_same_file(self) -> None:
        for original in ORIGINALS:
            with self.subTest(original):
                first = annotated(*original)
                self.assertEqual([name for name in ENTITIES if name not in first.read_text()], [])
                answer = run(PROGRAM, first.parent, "allocate", first.name, "--out", "../again", "--no-report")
                self.assertEqual(answer.status, 0, answer.said)
                self.assertTrue((first.parents[1] / "again" / first.name).read_bytes() == first.read_bytes(),
                                "the files differ")

    def test_a_draughting_model_is_linked_only_to_another(self) -> None:
        """As in NIST's files. Open CASCADE 7.9 doubles the solids of a shape that one is linked to."""
        text = annotated(*ORIGINALS[0]).read_text()
        links = re.findall(r"DRAUGHTING_RELATIONSHIP\('','',(#\d+),(#\d+)\)", text)
        self.assertTrue(links)
        self.assertEqual({end for link in links for end in link}, set(re.findall(r"(#\d+)=DRAUGHTING_MODEL\(", text)))

    @unittest.skipUnless(CHECKER.is_file(), f"{CHECKER} is absent")
    def test_the_schema_check_finds_nothing_added(self) -> None:
        for original in ORIGINALS:
            with self.subTest(original):
                path = annotated(*original)
                done = subprocess.run([sys.executable, "-B", CHECKER, SCHEMA, path, path.parents[1] / "model.step"],
                                      capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)


if __name__ == "__main__":
    with FOLDER:
        result = unittest.main(argv=sys.argv[:1], exit=False, verbosity=2).result
    sys.exit(1 if not result.wasSuccessful() else 77 if result.skipped else 0)
