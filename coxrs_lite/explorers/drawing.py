"""A panel as a PNG: Jupyter's live picture and the site's still one."""

import io
from typing import Any

import numpy as np
from matplotlib import rc_context, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from PIL import Image

from .. import plots
from ..formatting import TIMES, number, scientific
from .picture import Mark, Panel

WIDTH, HEIGHT = 340, 250  # CSS pixels
_POINTS_PER_PIXEL = 0.75
_SHARPNESS = 1.75  # image pixels per CSS pixel
# Fixed margins keep the axes still while a slider moves, and cost no layout pass.
AXES_BOX = (0.2, 0.17, 0.77, 0.8)
_STYLE: dict[Any, Any] = plots.STYLE | {
    "font.size": 8.5,
    "figure.constrained_layout.use": False,
    "text.parse_math": False,
}


class Canvas:
    """A matplotlib figure for one panel after another.

    pyplot does not know it, so Jupyter never shows it twice. Axes and labels are the slow part of
    a picture, so their pixels are kept for as long as they stay the same.
    """

    @rc_context(_STYLE)
    def __init__(self) -> None:
        figure = Figure((WIDTH / 96, HEIGHT / 96), dpi=96 * _SHARPNESS, facecolor="white")
        self._agg = FigureCanvasAgg(figure)
        self.ax = figure.add_axes(AXES_BOX, autoscale_on=False)
        self.ax.set_title("", y=1)  # a given position spares matplotlib the search for one
        self.ax.xaxis.set_label_coords(0.5, -0.12)
        half_inch_left = offset_copy(self.ax.transAxes, figure, x=-0.5)
        self.ax.yaxis.set_label_coords(0, 0.5, half_inch_left)
        self._axes_drawn: tuple[Any, ...] = ()

    @rc_context(_STYLE)
    def png(self, panel: Panel) -> bytes:
        """The panel as a picture."""
        ax, cells = self.ax, panel.cells
        for artist in (*ax.lines, *ax.patches, *ax.collections, *ax.texts):
            artist.remove()
        axes = (panel.x, panel.y, panel.equal)
        if axes != self._axes_drawn:
            self._draw_axes(panel)
            self._axes_drawn, self._background = axes, self._agg.copy_from_bbox(ax.figure.bbox)
        self._agg.restore_region(self._background)
        if cells:
            norm = Normalize(*cells.limits)
            ax.draw_artist(
                ax.pcolormesh(cells.x, cells.y, cells.values, norm=norm, cmap=cells.colours)
            )
        for name, place in panel.places.items():
            ax.draw_artist(_place_name(ax, name, place))
            ax.draw_artist(ax.plot(*place, "s", color=plots.BLACK, markersize=3, mec="white")[0])
        for mark in panel.marks:
            ax.draw_artist(_artist(ax, mark))
        file, pixels = io.BytesIO(), np.asarray(self._agg.buffer_rgba())
        Image.fromarray(pixels).convert("RGB").save(file, "png", compress_level=2)
        return file.getvalue()

    def _draw_axes(self, panel: Panel) -> None:
        ax = self.ax
        ax.set_aspect("equal" if panel.equal else "auto")
        for letter, axis, spec in (("x", ax.xaxis, panel.x), ("y", ax.yaxis, panel.y)):
            # Limits that suit both scales, while the scale changes.
            ax.set(**{f"{letter}lim": (1, 2), f"{letter}scale": "log" if spec.log else "linear"})
            ax.set(**{f"{letter}lim": spec.limits, f"{letter}label": spec.label})
            even = ticker.MaxNLocator(6, steps=[1, 2, 5, 10])
            axis.set_major_locator(ticker.LogLocator(numticks=6) if spec.log else even)
            axis.set_minor_locator(ticker.NullLocator())
            axis.set_major_formatter(_tick_text)
        self._agg.draw()


def _tick_text(value: float, position: float) -> str:
    text = number(value, 5) if abs(value) < 1e4 else scientific(f"{value:.3g}")
    return text.removeprefix(f"1{TIMES}").replace(TIMES, "×")


def _place_name(ax: Axes, name: str, place: tuple[float, float]) -> Artist:
    share = np.interp(place[0], ax.get_xlim(), (0, 1))
    ha = "left" if share < 0.15 else "right" if share > 0.85 else "center"
    va, shift = ("bottom", 3) if ha == "right" else ("top", -3)
    box = {"facecolor": "white", "alpha": 0.65, "linewidth": 0, "pad": 0.3}
    return ax.annotate(
        name, place, (0, shift), textcoords="offset points", fontsize=6.5, bbox=box, ha=ha, va=va
    )


def _artist(ax: Axes, mark: Mark) -> Artist:
    x, y = np.asarray(mark.x, dtype=float), np.asarray(mark.y, dtype=float)
    area = (_POINTS_PER_PIXEL * np.asarray(mark.size, dtype=float)) ** 2
    if mark.kind == "area":
        return ax.fill(x, y, color=mark.colour, alpha=0.35, linewidth=0)[0]
    if mark.kind == "bars":
        sides = x[:, None] + 0.46 * (x[1] - x[0]) * np.array([-1, -1, 1, 1])
        heights = np.outer(y, [0, 1, 1, 0])
        return ax.fill(sides.ravel(), heights.ravel(), color=mark.colour, linewidth=0)[0]
    if mark.kind == "points":
        return ax.scatter(x, y, area, mark.colour, linewidths=0)
    if mark.kind == "rings":
        return ax.scatter(x, y, area, "none", edgecolors=mark.colour, linewidths=1.3)
    dashes = "--" if mark.kind == "dashed" else "-"
    width = {"line": 1.7, "dashed": 1.2, "thin": 0.7}[mark.kind]
    return ax.plot(x, y, dashes, color=mark.colour, linewidth=width)[0]
