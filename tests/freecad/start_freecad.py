"""Installs the workbench for a new user, and runs its tests in the real FreeCAD under Xvfb.

start_freecad.py PROGRAM SAMPLES [TEST...], where a TEST is a name such as workbench_test.Samples.
"""
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
MODULES = ["workbench_test", "editing_test", "sources_test", "mouse_test", "drawing_test"]
SCREEN = "-screen 0 1500x900x24 -dpi 96"  # at which Qt's pixels are the screen's

# No start page, which needs a web engine; and Qt's own file dialogs.
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">TolsmithWorkbench</FCText></FCParamGroup>
<FCParamGroup Name="View"><FCBool Name="UseAutoRotation" Value="0"/></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""

# FreeCAD's own exit would ask about unsaved documents.
INSIDE = """import os, sys, traceback, unittest
from PySide import QtCore
def run_tests():
    passed = False
    with open({log!r}, "w", buffering=1) as log:
        try:
            sys.path.insert(0, {here!r})
            tests = unittest.defaultTestLoader.loadTestsFromNames({names!r})
            passed = unittest.TextTestRunner(log, verbosity=2).run(tests).wasSuccessful()
        except BaseException:
            traceback.print_exc(file=log)
        print("PASSED" if passed else "FAILED", file=log)
    os._exit(0)
QtCore.QTimer.singleShot(0, run_tests)
"""


def main(program, samples, *names):
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        environment = {key: value for key, value in os.environ.items() if not key.startswith(("XDG_", "FREECAD_"))}
        environment.update(HOME=folder, TMPDIR=folder, LC_ALL="C.UTF-8", TOLSMITH_PROGRAM=str(Path(program).resolve()),
                           TOLSMITH_SAMPLES=str(Path(samples).resolve()), PYTHONDONTWRITEBYTECODE="1")
        subprocess.run([sys.executable, HERE.parent.parent / "plugin/freecad/install.py", "--program", program],
                       env=environment, check=True)
        log = home / "tests.log"
        log.touch()
        (home / "user.cfg").write_text(PREFERENCES)
        (home / "inside.py").write_text(
            INSIDE.format(log=str(log), here=str(HERE), names=list(names) or MODULES))
        command = ["xvfb-run", "-a", "-s", SCREEN, "freecad", "-u", "user.cfg", "inside.py"]
        with subprocess.Popen(command, cwd=home, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              text=True, errors="replace", start_new_session=True) as freecad:
            try:
                said = freecad.communicate(timeout=600)[0]
            except subprocess.TimeoutExpired:
                os.killpg(freecad.pid, signal.SIGKILL)
                said = freecad.communicate()[0]
        print(log.read_text())
        # FreeCAD only prints an exception in a command, an observer or a slot.
        if log.read_text().endswith("PASSED\n") and "Traceback" not in said:
            return 0
        print("\n".join(line for line in said.splitlines() if line.strip() and "**" not in line)[-40000:])
        return 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
