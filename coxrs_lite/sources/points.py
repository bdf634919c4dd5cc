"""Readers for the tables that hold positions: the earthquake catalogue and the wells."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from . import coordinates
from .files import FilePath
from .report import Report
from .table import Table, read_table
from .times import read_times

NOT_EARTHQUAKES = re.compile("(?i)blast|explosi|sonic|not existing|landslide|meteor|crash")
LARGEST_MAGNITUDE = 9.6


def read_catalogue(
    path: FilePath,
    crs: str | int | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    swap_xy: bool = False,
    quiet: bool = False,
) -> pd.DataFrame:
    """Read earthquakes from KNMI's CSV, FDSN text, ComCat CSV or a spreadsheet.

    Args:
        path: A delimited text file or an ``.xlsx`` workbook.
        crs: The system of x and y, such as ``"EPSG:28992"``, if the file does not state it.
        columns: Headers that are not recognised, by role: ``{"magnitude": "Size"}``.
        sheet: The one sheet to read. By default, all that have the right columns.
        decimal: ``"."`` or ``","``, if the numbers do not show which is the decimal mark.
        date_order: ``"dmy"``, ``"mdy"`` or ``"ymd"``, if the dates do not show it.
            ``"swapped"`` exchanges day and month in dates that a spreadsheet misread.
        swap_xy: Whether the two coordinates stand in each other's column.
        quiet: Do not print how many rows were read, kept and dropped.

    Returns:
        ``time`` (UTC), ``longitude`` and ``latitude`` (WGS 84) and ``magnitude``.

    >>> from tempfile import TemporaryDirectory
    >>> from coxrs_lite import write_example_sources
    >>> with TemporaryDirectory() as folder:
    ...     list(read_catalogue(write_example_sources(folder)["catalogue"], quiet=True))
    ['time', 'longitude', 'latitude', 'magnitude']
    """
    report = Report.of("catalogue", path, locals())
    layouts = coordinates.layouts(("when", "magnitude"), crs, report)
    table = read_table(
        path, report, layouts, ["type"], columns=columns, sheet=sheet, decimal=decimal
    )
    if "type" in table.rows:
        other = [bool(NOT_EARTHQUAKES.search(str(kind))) for kind in table.rows["type"]]
        table.drop(other, "not an earthquake, by its type")
    table.require("magnitude", *table.layout[-2:])
    time = read_times(table, date_order)
    events = _positions(table, crs, swap_xy)
    events.insert(0, "time", time)
    events["magnitude"] = table.numbers("magnitude", small=True)
    if (too_large := events["magnitude"] > LARGEST_MAGNITUDE).any():
        problem = f"{events['magnitude'][too_large].iloc[0]:g} is no magnitude; correct or empty it"
        raise table.error(too_large.idxmax(), "magnitude", problem)
    repeats = events.duplicated()
    if (time != time.dt.normalize()).any():
        table.drop(repeats, "same time, place and magnitude as an earlier row")
    elif repeats.any():
        report.note(
            f"{repeats.sum()} rows repeat another; kept, as there is no time of day to tell"
        )
    return table.finish(events, quiet)


def read_wells(
    path: FilePath,
    crs: str | int | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    swap_xy: bool = False,
    quiet: bool = False,
) -> pd.DataFrame:
    """Read the positions of wells. The options are those of :func:`read_catalogue`.

    Returns:
        ``well``, ``code`` (the name again if there is none), ``longitude`` and ``latitude``.

    >>> from tempfile import TemporaryDirectory
    >>> from coxrs_lite import write_example_sources
    >>> with TemporaryDirectory() as folder:
    ...     list(read_wells(write_example_sources(folder)["wells"], quiet=True))
    ['well', 'code', 'longitude', 'latitude']
    """
    report = Report.of("wells", path, locals())
    layouts = coordinates.layouts(("well",), crs, report)
    table = read_table(
        path, report, layouts, ["code"], columns=columns, sheet=sheet, decimal=decimal
    )
    codes = table.rows.get("code", table.rows["well"])
    table.rows["well"] = table.rows["well"].where(table.rows["well"].notna(), codes)
    table.require("well")
    wells = _positions(table, crs, swap_xy)
    wells.insert(0, "well", table.rows["well"].map(str))
    wells.insert(1, "code", codes.where(codes.notna(), wells["well"]).map(str))
    table.drop(wells.duplicated(), "repeats an earlier row")
    return table.finish(wells, quiet)


def _positions(table: Table, crs: Any, swap_xy: bool) -> pd.DataFrame:
    degrees = coordinates.transform(
        *coordinates.read_points(table, crs, swap_xy), coordinates.WGS84
    )
    frame = pd.DataFrame(degrees, table.rows.index, ["longitude", "latitude"])
    frame.loc[frame["longitude"] > 180, "longitude"] -= 360
    return frame
