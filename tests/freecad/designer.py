"""Works FreeCAD's window as a designer does: by commands, buttons, forms and clicks."""
import json
import os
import re
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtGui
from tolsmith_freecad.workbench import controller

PROGRAM = os.environ["TOLSMITH_PROGRAM"]
SAMPLES = Path(os.environ["TOLSMITH_SAMPLES"])
SHARED = Path(os.environ.get("TOLSMITH_SHARED", ""))


def pause(seconds):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec_()


def command_line(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        return json.loads(subprocess.run([PROGRAM, *arguments, "--json"], cwd=folder, capture_output=True).stdout)


class Designer(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        Gui.getMainWindow().showNormal()
        Gui.getMainWindow().setGeometry(0, 0, 1500, 900)
        Gui.activateWorkbench("TolsmithWorkbench")
        self.panel = controller().panel

    def tearDown(self):
        if form := QtGui.QApplication.activeModalWidget():
            form.reject()
        for name in list(App.listDocuments()):
            App.closeDocument(name)
        pause(0.01)

    @property
    def session(self):
        return controller().session()

    @property
    def view(self):
        return Gui.ActiveDocument.ActiveView

    @property
    def message(self):
        banner = self.panel.dock.findChild(QtGui.QLabel, "message")
        return banner.text() if banner.isVisible() else ""

    def wait_until(self, happened, what):
        deadline = time.monotonic() + 120
        pause(0.01)
        while not happened():
            self.assertLess(time.monotonic(), deadline, f"It never happened that {what}.")
            pause(0.01)

    def wait(self):
        self.wait_until(lambda: not (App.ActiveDocument and self.session.stage), "the run ended")
        controller().refresh()

    def command(self, name):
        Gui.runCommand("Tolsmith_" + name)
        self.wait()

    def button(self, text):
        [button] = [each for each in self.panel.dock.findChildren(QtGui.QPushButton) if each.text() == text]
        self.assertTrue(button.isVisible() and button.isEnabled(), text)
        return button

    def press(self, text):
        self.button(text).click()
        self.wait()

    def fill(self, **values):
        form = QtGui.QApplication.activeModalWidget()
        self.assertIsNotNone(form, self.message)
        for key, value in values.items():
            field = form.findChild(QtGui.QWidget, key)
            if isinstance(field, QtGui.QComboBox):
                field.setCurrentIndex(field.findData(value))
            elif isinstance(field, QtGui.QCheckBox):
                field.setChecked(value)
            else:
                field.setText(value)
        form.findChild(QtGui.QDialogButtonBox).button(QtGui.QDialogButtonBox.Ok).click()
        self.wait()

    def give_path(self, command, path):
        Gui.runCommand("Tolsmith_" + command)
        dialog = QtGui.QApplication.activeModalWidget()
        dialog.findChild(QtGui.QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.wait()

    def items(self, table):
        tree = self.panel.dock.findChild(QtGui.QTreeWidget, table)
        tops = [tree.topLevelItem(i) for i in range(tree.topLevelItemCount())]
        return [item for top in tops for item in (top, *map(top.child, range(top.childCount())))]

    def rows(self, table):
        return [[item.text(i) for i in range(item.columnCount())] for item in self.items(table)]

    def choose(self, table, text):
        """Selects the first row that starts with `text`."""
        self.panel.dock.findChild(QtGui.QTabWidget).setCurrentIndex(["result", "study", "parts", "scan"].index(table))
        item = next(item for item in self.items(table) if item.text(0).startswith(text))
        item.treeWidget().setCurrentItem(item)
        return item

    def set_part(self, name, **values):
        self.choose("parts", name)
        self.press("Material or bought…")
        self.fill(**values)

    def select(self, *subs):
        """Each is a path from a top-level object, such as "Box.Face2"."""
        Gui.Selection.clearSelection()
        for sub in subs:
            Gui.Selection.addSelection(App.ActiveDocument.Name, *sub.split(".", 1))

    def is_in_sight(self, point):
        """Whether the middle of the 3-D view shows `point`, to within a few pixels."""
        seen = self.view.getObjectInfo(tuple(side // 2 for side in self.view.getSize()))
        return bool(seen) and App.Vector(seen["x"], seen["y"], seen["z"]).distanceToPoint(App.Vector(*point)) < 0.2

    def click(self, point, looking):
        """A real Ctrl-click in the 3-D view, zoomed in on `point`."""
        self.view.setAnimationEnabled(False)
        self.view.setViewDirection(looking)
        camera = self.view.getCameraNode()
        camera.position.setValue(*(App.Vector(*point) - App.Vector(*looking).normalize() * 300))
        camera.height.setValue(30)
        # Until FreeCAD's tree has taken in a new group, its members are also drawn on their own, hidden or not.
        self.wait_until(lambda: self.is_in_sight(point), f"{point} came into sight")
        before = len(Gui.Selection.getCompleteSelection(0))
        viewport = self.view.graphicsView().viewport()
        where = QtCore.QPointF(viewport.rect().center())
        left, none = QtCore.Qt.LeftButton, QtCore.Qt.NoButton
        for kind, button, held in ((QtCore.QEvent.MouseMove, none, none), (QtCore.QEvent.MouseButtonPress, left, left),
                                   (QtCore.QEvent.MouseButtonRelease, left, none)):
            event = QtGui.QMouseEvent(kind, where, button, held, QtCore.Qt.ControlModifier)
            QtGui.QApplication.sendEvent(viewport, event)
        self.wait_until(lambda: len(Gui.Selection.getCompleteSelection(0)) > before, "the click selected a face")

    def shared(self, name):
        if not (SHARED / name).is_file():
            self.skipTest("the shared folder is absent")
        return SHARED / name

    def state(self):
        """Whatever a failed action must leave as it was. FreeCAD 1 includes the flags that reading a shape sets."""
        document = App.ActiveDocument
        return document.UndoCount, [(obj.Name, re.sub(r"(?m)^[01]{7}$", "", obj.Content), obj.ViewObject.Content)
                                    for obj in document.Objects]

    def assert_same_numbers(self, expected, by_name=True):
        self.assertEqual(self.message, "")

        def numbers(result):
            order = {each["id"]: each for each in result["dimensions"]}
            return sorted((round(each["nominal"], 6), each["suggested"], round(abs(link["sensitivity"]), 5),
                           each["part"] * by_name, link["uses"], each["area"], each["tolerance"], each["cost"])
                          for requirement in result["requirements"] for link in requirement["chain"]
                          for each in [order[link["dimension"]]])

        ours, theirs = numbers(self.session.result), numbers(expected)
        self.assertEqual([row[:5] for row in ours], [row[:5] for row in theirs])
        for mine, other in zip(ours, theirs):
            for a, b in zip(mine[5:], other[5:]):
                self.assertAlmostEqual(a, b, delta=1e-6 * b)
