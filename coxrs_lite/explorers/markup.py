"""The HTML round a panel's picture, which both views share."""

from base64 import b64encode
from functools import cache
from html import escape

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from .. import plots
from ..formatting import number
from .drawing import AXES_BOX, HEIGHT, WIDTH
from .picture import Cells, Frame, Panel

PANEL_STYLE = f"width:{WIDTH}px;max-width:100%;background:white;color:{plots.BLACK}"
# The browser need not lay out a map's tooltips until the pointer is over it.
HOVER_STYLE = "<style>.cx-hover:not(:hover) > svg { display: none }</style>"

_SWATCHES = {
    "line": '<path d="M0 6h18" stroke-width="2.5"/>',
    "dashed": '<path d="M0 6h18" stroke-width="2" stroke-dasharray="4 3"/>',
    "thin": '<path d="M0 6h18"/>',
    "points": '<circle cx="9" cy="6" r="3"/>',
    "rings": '<circle cx="9" cy="6" r="4.5" fill="none" stroke-width="1.5"/>',
    "area": '<rect width="18" height="12" opacity="0.35"/>',
    "bars": '<rect x="4" width="10" height="12"/>',
}


def heading(panel: Panel) -> str:
    """The title, legend and colour bar, as HTML, which is quick and wraps on a phone."""
    entries = []
    for mark in panel.marks:
        if mark.label:
            colour = "currentColor" if mark.colour == plots.BLACK else escape(mark.colour)
            entries.append(
                '<span style="display:inline-block;margin-right:0.7em"><svg width="18" height="12" '
                f'aria-hidden="true" fill="{colour}" stroke="{colour}">{_SWATCHES[mark.kind]}</svg>'
                f" {escape(mark.label)}</span>"
            )
    entries += [_colour_bar(panel.cells)] if panel.cells else []
    return (
        '<div style="font-size:12px;line-height:1.45;padding:4px 4px 0">'
        f'<b style="display:block;font-size:13.5px">{escape(panel.title)}</b>'
        f"{' '.join(entries)}</div>"
    )


@cache
def colour_scale(name: str) -> list[tuple[float, str]]:
    """A matplotlib colour map, as (share of the range, colour)."""
    return [(step / 16, to_hex(colormaps[name](step / 16))) for step in range(17)]


def _colour_bar(cells: Cells) -> str:
    colours = ",".join(colour for _, colour in colour_scale(cells.colours))
    ticks = "".join(f"<span>{number(tick)}</span>" for tick in np.linspace(*cells.limits, 3))
    return (
        f'<div>{escape(cells.label)}<div style="height:8px;margin:0 24px;background:'
        f'linear-gradient(to right,{colours})"></div><div style="display:grid;'
        f'grid-template-columns:48px 1fr 48px;text-align:center;font-size:11px">{ticks}</div></div>'
    )


def description(panel: Panel) -> str:
    """What a screen reader says in place of the picture."""
    shown = [mark.label for mark in panel.marks if mark.label]
    shown += [f"Colour: {panel.cells.label}"] if panel.cells else []
    return ". ".join([panel.title, f"{panel.y.label} against {panel.x.label}", *shown]) + "."


def hover_layer(cells: Cells) -> str:
    """An invisible SVG to lie over the PNG, which gives each cell's value as a tooltip."""
    left, bottom, width, height = np.multiply(AXES_BOX, [WIDTH, HEIGHT] * 2)
    across, up = np.diff(cells.x)[0], np.diff(cells.y)[0]
    rows, columns = cells.values.shape
    boxes = "".join(
        f'<rect x="{column * across:.4g}" y="{(rows - 1 - row) * up:.4g}" width="{across:.4g}" '
        f'height="{up:.4g}"><title>{value:.4g}</title></rect>'
        for (row, column), value in np.ndenumerate(cells.values)
        if not np.isnan(value)
    )
    return (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" class="cx-hover" aria-hidden="true">'
        f'<svg x="{left}" y="{HEIGHT - bottom - height}" width="{width}" height="{height}" '
        f'fill="transparent" viewBox="0 0 {columns * across} {rows * up}">{boxes}</svg></svg>'
    )


def still(frame: Frame, pictures: list[bytes]) -> str:
    """A frame as HTML that needs neither a kernel nor JavaScript."""
    panels = "".join(
        f'<div style="{PANEL_STYLE}">{heading(panel)}<img alt="{escape(description(panel))}" '
        f'style="width:100%" src="data:image/png;base64,{b64encode(picture).decode()}"></div>'
        for panel, picture in zip(frame.panels, pictures, strict=True)
    )
    layout = "display:flex;flex-wrap:wrap;gap:4px;justify-content:center"
    return f'<p>{escape(frame.text)}</p><div style="{layout}">{panels}</div>'
