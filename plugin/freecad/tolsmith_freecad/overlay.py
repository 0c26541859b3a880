"""Draws marks over a 3-D view. They are nodes of the view's scene alone, so the document is never touched."""
from __future__ import annotations

import math
from typing import Any, Sequence

import FreeCAD as App
from pivy import coin
from PySide import QtCore, QtGui

from .faces import mesh
from .layout import Point, Sheet, Spot
from .scene import Mark

INK = "#1a1f29"
LONGEST_TITLE = 260  # pixels


class Camera:
    """Between the document's coordinates and the pixels of a view."""

    def __init__(self, view: Any) -> None:
        node = view.getCameraNode()
        rotation = App.Rotation(*node.orientation.getValue().getValue())
        self.right, self.up, self.ahead = (rotation.multVec(App.Vector(*axis))
                                           for axis in ((1, 0, 0), (0, 1, 0), (0, 0, -1)))
        self._eye = App.Vector(*node.position.getValue().getValue())
        self._perspective = view.getCameraType() == "Perspective"
        self._height = 2 * math.tan(node.heightAngle.getValue() / 2) if self._perspective else node.height.getValue()
        self.size = complex(*view.getSize())
        self.state = (*rotation.Q, *self._eye, self._height, self.size)

    def _pixel(self, point: Any) -> float:
        depth = max((point - self._eye).dot(self.ahead), 1e-3) if self._perspective else 1
        return float(self._height * depth / max(1, min(self.size.real, self.size.imag)))

    def project(self, point: Any) -> Point:
        offset = point - self._eye
        return self.size / 2 + complex(offset.dot(self.right), offset.dot(self.up)) / self._pixel(point)

    def moved(self, point: Any, pixels: Point) -> Any:
        return point + (self.right * pixels.real + self.up * pixels.imag) * self._pixel(point)


def label_image(mark: Mark) -> Any:
    small, large = QtGui.QApplication.font(), QtGui.QApplication.font()
    ratio = QtGui.QApplication.primaryScreen().devicePixelRatio()
    small.setPixelSize(round(11 * ratio))
    large.setPixelSize(round(14 * ratio))
    large.setBold(True)
    title = QtGui.QFontMetrics(small).elidedText(mark.title, QtCore.Qt.ElideMiddle, round(LONGEST_TITLE * ratio))
    lines = [(small, title), (large, mark.value)]
    width = max(QtGui.QFontMetrics(font).horizontalAdvance(text) for font, text in lines) + 16
    heights = [QtGui.QFontMetrics(font).height() for font, _ in lines]
    image = QtGui.QImage(width, sum(heights) + 8, QtGui.QImage.Format_ARGB32)
    image.fill(QtCore.Qt.transparent)
    painter = QtGui.QPainter(image)
    painter.setRenderHint(QtGui.QPainter.Antialiasing)
    painter.setOpacity(0.45 if mark.dimmed else 1)
    painter.setPen(QtGui.QPen(QtGui.QColor(mark.colour), 2))
    painter.setBrush(QtGui.QColor("white"))
    painter.drawRoundedRect(QtCore.QRectF(1, 1, width - 2, image.height() - 2), 4, 4)
    painter.setPen(QtGui.QColor(INK))
    for (font, text), top, height in zip(lines, (4, 4 + heights[0]), heights):
        painter.setFont(font)
        painter.drawText(QtCore.QRect(0, top, width, height), int(QtCore.Qt.AlignCenter), text)
    painter.end()
    return image


def _group(*children: Any) -> Any:
    group = coin.SoSeparator()
    for child in children:
        group.addChild(child)
    return group


def _paint(colour: str, transparency: float) -> Any:
    material = coin.SoMaterial()
    material.diffuseColor.setValue(*QtGui.QColor(colour).getRgbF()[:3])
    material.transparency.setValue(transparency)
    material.setOverride(True)
    return material


def _shape(node: Any, points: list[Any], runs: list[Any]) -> Any:
    coordinates = coin.SoCoordinate3()
    coordinates.point.setValues(0, len(points), [tuple(point) for point in points])
    indices = [index for run in runs for index in (*run, -1)]
    node.coordIndex.setValues(0, len(indices), indices)
    return _group(coordinates, node)


def _lines(polylines: list[list[Any]], width: float) -> Any:
    style = coin.SoDrawStyle()
    style.lineWidth.setValue(width)
    points: list[Any] = []
    runs = []
    for line in polylines:
        runs.append(range(len(points), len(points) + len(line)))
        points += line
    return _group(style, _shape(coin.SoIndexedLineSet(), points, runs))


def _label(image: Any, point: Any) -> Any:
    place, node = coin.SoTranslation(), coin.SoImage()
    place.translation.setValue(*point)
    pixels = image.mirrored().convertToFormat(QtGui.QImage.Format_RGBA8888)
    node.image.setValue(coin.SbVec2s(image.width(), image.height()), 4, bytes(pixels.constBits()))
    node.horAlignment.setValue(coin.SoImage.CENTER)
    node.vertAlignment.setValue(coin.SoImage.HALF)
    return _group(place, node)


def _arrow(camera: Camera, tip: Any, back: Point) -> Any:
    corners = [tip, camera.moved(tip, back * (11 + 3.5j)), camera.moved(tip, back * (11 - 3.5j))]
    return _shape(coin.SoIndexedFaceSet(), corners, [range(3)])


def _foot(camera: Camera, end: Any, along: Any, shift: Point, outline: list[Any]) -> Any:
    """Where an extension line starts: on the outline of the faces that are level with `end`, nearest to its line."""
    level = [point for point in outline if abs((point - end).dot(along)) < 1e-3]
    side = camera.moved(end, shift) - end
    reach = max(((point - end).dot(side) / side.dot(side) for point in level), default=0)
    return end + side * min(reach, 1)


def _callout(camera: Camera, mark: Mark, spot: Spot, outline: list[Any]) -> tuple[Any, Any]:
    """A mark's lines and arrows, and the point of its label."""
    middle = (mark.points[0] + mark.points[1]) / 2
    label = camera.moved(middle, spot.label.centre - camera.project(middle))
    arrows, lines = _group(), []
    ends = [camera.moved(point, spot.shift) for point in mark.points] if mark.is_dimension else mark.points
    span = camera.project(ends[1]) - camera.project(ends[0])
    for point, end, inwards in zip(mark.points, ends, (span, -span)):
        back = inwards * (1 if abs(span) > 30 else -1) if mark.is_dimension else spot.label.centre - camera.project(end)
        if abs(back) > 1:
            arrows.addChild(_arrow(camera, end, back / abs(back)))
        lines.append([end, label])
        if mark.is_dimension and abs(spot.shift) > 0:
            along = mark.points[1] - mark.points[0]
            foot = _foot(camera, point, along / max(along.Length, 1e-9), spot.shift, outline)
            lines.append([foot, camera.moved(end, 6 * spot.shift / abs(spot.shift))])
    # A pale edge keeps the lines plain on a dark background.
    halo = _group() if mark.dimmed else _group(_paint("white", 0.6), _lines(lines, 3))
    ink = _paint(INK if mark.is_dimension else mark.colour, 0.7 if mark.dimmed else 0)
    return _group(halo, ink, _lines(lines, 1 if mark.is_dimension else 2), arrows), label


def _side_view(spans: list[Any]) -> Any:
    """A camera's rotation that is a little off square to the longest span, and to another if they are not parallel."""
    along = max(spans, key=lambda span: float(span.Length))
    along, up = along / along.Length, App.Vector(0, 0, 1)
    towards = max((along.cross(span / span.Length) for span in spans), key=lambda normal: float(normal.Length))
    if towards.Length < 0.3:
        towards = along.cross(up) if abs(along.z) < 0.9 else App.Vector(0, -1, 0)
    towards = towards.normalize() * (-1 if towards.dot(App.Vector(1, -2, 3)) < 0 else 1)
    if abs(towards.z) > 0.9:
        up = App.Vector(0, 1, 0)
    towards = towards + up * 0.18 + up.cross(towards) * 0.22
    return App.Rotation(up.cross(towards), up, towards, "ZXY")


def _looks(marks: list[Mark]) -> list[object]:
    return [(mark.colour, mark.title, mark.value, mark.dimmed, [tuple(point) for point in mark.points],
             [(shape.hashCode(), shape.Placement.toMatrix().A) for shape in mark.shapes]) for mark in marks]


class Overlay:
    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self.accents: list[Mark] = []  # the faces of a fix, over the marks
        self.spots: list[Spot] = []
        self._outlines: list[list[Any]] = []
        self._view: Any = None
        self._scene: Any = None
        self._see_through = False
        self._seen: tuple[Any, ...] = ()  # the camera at the last look,
        self._drawn: tuple[Any, ...] = ()  # and the one that the labels were placed for
        self._ghost = _paint(INK, 0.82)
        for name in ("ambientColor", "diffuseColor", "specularColor", "emissiveColor", "shininess"):
            getattr(self._ghost, name).setIgnored(True)
        self._faces, self._callouts = _group(), _group()
        unpickable, unlit, blend = coin.SoPickStyle(), coin.SoLightModel(), coin.SoTransparencyType()
        unpickable.style.setValue(coin.SoPickStyle.UNPICKABLE)
        unlit.model.setValue(coin.SoLightModel.BASE_COLOR)
        blend.value.setValue(coin.SoTransparencyType.BLEND)  # in the order given, so that labels come last
        on_top = coin.SoAnnotation()
        for child in (unpickable, unlit, blend, self._faces, self._callouts):
            on_top.addChild(child)
        self._root = coin.SoType.fromName("SoSkipBoundingGroup").createInstance()  # "Fit all" fits the model alone
        self._root.addChild(on_top)
        for node in (self._root, self._ghost):
            node.ref()
        self._timer = QtCore.QTimer()
        self._timer.timeout.connect(self._follow_camera)

    def clear(self) -> None:
        self._timer.stop()
        if self._scene is not None:
            for node in (self._root, self._ghost):
                if self._scene.findChild(node) >= 0:
                    self._scene.removeChild(node)
            self._scene.unref()
        self._view = self._scene = None
        self.marks, self.accents, self.spots = [], [], []

    def show(self, view: Any, marks: list[Mark], see_through: bool, accents: Sequence[Mark] = ()) -> None:
        shown = [*marks, *accents]
        if (view, see_through, _looks(shown)) == (self._view, self._see_through, _looks(self.marks + self.accents)):
            return
        self.clear()
        if view is None or not shown:
            return
        self._see_through, self.accents = see_through, list(accents)
        self.marks, self._view, self._scene = marks, view, view.getSceneGraph()
        self._scene.ref()  # it must outlive a view that is closed
        self._faces.removeAllChildren()
        self._outlines = []
        for mark in shown:
            edges = [edge.discretize(49)
                     for shape in mark.shapes for edge in shape.Edges if not edge.Degenerated]
            self._outlines.append([point for edge in edges for point in edge])
            if not mark.dimmed:
                fills = [_shape(coin.SoIndexedFaceSet(), *mesh(shape)) for shape in mark.shapes]
                self._faces.addChild(_group(_paint(mark.colour, 0.6), *fills))
                self._faces.addChild(_group(_paint(mark.colour, 0), _lines(edges, 2)))
        self._scene.insertChild(self._root, 0)
        if see_through:
            self._scene.insertChild(self._ghost, 1)
        self._place_labels(Camera(view))
        self._timer.start(150)

    def look(self) -> None:
        """Turns the view to see the dimensions nearly from the side, and zooms to the marks."""
        points = [point for outline in self._outlines for point in outline]
        if self._view is None or not points:
            return
        box = App.BoundBox(points[0], points[0])
        for point in points:
            box.add(point)
        spans = [mark.points[1] - mark.points[0] for mark in self.marks if mark.is_dimension]
        spans = [span for span in spans if span.Length > 1e-6]
        node = self._view.getCameraNode()
        if spans:
            node.orientation.setValue(*_side_view(spans).Q)
        camera = Camera(self._view)
        across = [complex((point - box.Center).dot(camera.right), (point - box.Center).dot(camera.up))
                  for point in points]
        room = (camera.size - complex(440, 280)) / min(camera.size.real, camera.size.imag)  # less the labels'
        height = 2 * max(max(abs(at.real) / max(room.real, 0.4), abs(at.imag) / max(room.imag, 0.4)) for at in across)
        distance = box.DiagonalLength
        if self._view.getCameraType() == "Perspective":
            distance = distance / 4 + height / (2 * math.tan(node.heightAngle.getValue() / 2))
        else:
            node.height.setValue(height)
        node.position.setValue(*(box.Center - camera.ahead * distance))
        node.focalDistance.setValue(distance)
        self._place_labels(Camera(self._view))

    def _follow_camera(self) -> None:
        """Places the labels anew once the view has come to rest."""
        try:
            camera = Camera(self._view)
        except (RuntimeError, ReferenceError, AttributeError):  # the view was closed
            self.clear()
            return
        if camera.state == self._seen and camera.state != self._drawn:
            self._place_labels(camera)
        self._seen = camera.state

    def _place_labels(self, camera: Camera) -> None:
        self._drawn, self.spots = camera.state, []
        self._callouts.removeAllChildren()
        subject = [point for outline in self._outlines for point in outline[::1 + len(outline) // 200]]
        sheet = Sheet(camera.size, [camera.project(point) for point in subject])
        labelled = [(mark, outline) for mark, outline in zip(self.marks, self._outlines) if mark.title]
        labels = []
        # Short dimensions first, so that they lie inside the long ones.
        for mark, outline in sorted(labelled, key=lambda each: (not each[0].is_dimension,
                                                                (each[0].points[0] - each[0].points[1]).Length)):
            image = label_image(mark)
            start, end = (camera.project(point) for point in mark.points)
            self.spots.append(sheet.place(start, end, complex(image.width(), image.height()), mark.is_dimension))
            lines, point = _callout(camera, mark, self.spots[-1], outline)
            self._callouts.addChild(lines)
            labels.append(_label(image, point))
        self._callouts.addChild(_group(*labels))
