"""The whole chart as one picture, with its title and legend."""

import math

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from loadbal_gui.gantt.paint.chart import paint_chart
from loadbal_gui.gantt.paint.legend import legend_height, paint_legend
from loadbal_gui.gantt.scene.layout import PAD, axis_height, lay_out, tray_height
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.pages import DOTS_PER_INCH
from loadbal_gui.widgets.ink import Face
from solver_core.report.figures import figures

WIDTH = 1280
MARGIN = 16
ROW_HEIGHT = 32
TRAY_LINES = 12
# Keeps the image within what viewers and clipboards take; a thousand rows are still legible.
TALLEST = 15_990


class ChartPicture:
    """Lays out the title, figures, legend and chart once, for an image, a PNG or an SVG."""

    def __init__(self, content: Content) -> None:
        self._content = content
        self._scene = content.scene()
        self._ink = content.ink(13)
        self._heading = Face(self._ink.plain.font, 1.4, bold=True)
        width = WIDTH - 2 * MARGIN
        self._titles = self._heading.wrap(content.title, width - 2 * PAD)
        top = MARGIN + len(self._titles) * self._heading.height + self._ink.plain.height + PAD
        height = legend_height(self._scene, width - 2 * PAD, self._ink)
        self._legend = QRectF(MARGIN + PAD, top, width - 2 * PAD, height)
        tray = tray_height(self._scene, width, self._ink, TRAY_LINES)
        top = math.ceil(self._legend.bottom()) + PAD
        count = max(1, self._scene.lanes.row_count)
        rows = max(ROW_HEIGHT * count, min(2 * ROW_HEIGHT * count, 480))
        height = min(axis_height(self._ink) + rows + tray, TALLEST - top - MARGIN)
        self._chart = QRectF(MARGIN, top, width, height)
        self.size = QSize(WIDTH, math.ceil(self._chart.bottom()) + MARGIN)

    def image(self) -> QImage:
        scale = 2 if self.size.height() < TALLEST / 4 else 1
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            self._paint(painter)
        return image

    def png(self) -> bytes:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        buffer = QBuffer()
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(DOTS_PER_INCH)
        generator.setSize(self.size)
        generator.setViewBox(QRectF(0, 0, WIDTH, self.size.height()))
        generator.setTitle(" ".join(self._titles))
        with QPainter(generator) as painter:
            self._paint(painter)
        return bytes(buffer.data().data())

    def _paint(self, painter: QPainter) -> None:
        ink = self._ink
        painter.fillRect(QRectF(0, 0, WIDTH, self.size.height()), QColor(ink.look.surface))
        line = QRectF(self._legend.left(), MARGIN, self._legend.width(), self._heading.height)
        for title in self._titles:
            self._heading.draw(painter, line, title, ink.look.text)
            line.translate(0, line.height())
        shown = (f"{caption} {value}." for caption, value in figures(self._content.plan).items())
        summary = " ".join([*shown, self._content.quality])
        ink.plain.draw(painter, line, summary, ink.look.muted)
        paint_legend(painter, self._scene, self._legend, ink)
        paint_chart(painter, lay_out(self._scene, self._chart, ink, TRAY_LINES), ink)
