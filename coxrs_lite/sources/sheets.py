"""The rows below one sheet's header: data apart from totals and notes, and wide made long."""

from statistics import mode
from typing import Any

import pandas as pd

from . import files, headers
from .dates import MONTHS, is_date
from .files import Row
from .headers import NAMES, WHEN, Header, Layout
from .report import Report, some
from .values import NOT_A_WELL, TOTAL, blank_missing, is_value


def place_of(sheet: str, row: int) -> str:
    """How a message names a row."""
    return f"sheet {sheet!r}, row {row}" if sheet else f"row {row}"


def data_rows(
    name: str, rows: list[Row], header: Header, layout: Layout, report: Report
) -> pd.DataFrame:
    """One sheet's data rows. A wide table gives a row for each of its values."""
    _refuse_rival_columns(header, layout, report, place_of(name, rows[header.end - 1][0]))
    column = {role: candidates[0] for role, candidates in header.columns.items()}
    named = [i for i, cell in enumerate(header.cells) if cell is not None]
    others = [i for i in range(len(header.cells)) if i not in column.values()]
    across = others if "across" in layout[-1] else []
    valued = [i for role, i in column.items() if role not in NAMES] + across
    keys = [i for role, i in column.items() if role in layout or role in WHEN]
    body = rows[header.end :]
    width = max(len(header.cells), mode(len(cells) for _, cells in body) if body else 0)
    headings = {i: str(header.cells[i]) for i in named}
    kept: list[Row] = []
    for number, raw in body:
        cells = [blank_missing(cell) for cell in raw] + [None] * (width - len(raw))
        labels = [cells[i] for i in keys]
        if _says_total(cells if None in labels else labels):
            report.drop("totals", 1, place_of(name, number))
        elif not any(is_value(cells[i]) for i in valued):
            again = headers.match(cells, list(column), {})
            if len(again) == len(column) > 1 and again != header.columns:
                raise report.error(
                    "a second header orders the columns differently", place_of(name, number)
                )
            report.drop("units, notes or no values", 1, place_of(name, number))
            for i in named if not kept else ():  # Above the first data, this is a row of units.
                headings[i] += f" [{cells[i]}]" if cells[i] else ""
        elif not name and (len(raw) > width or any(cells[len(header.cells) :])):
            raise report.error(
                "has more cells than the header; put quotation marks round any value that "
                "contains the separator, such as a decimal comma",
                place_of(name, number),
            )
        else:
            kept.append((number, cells))
    report.read += len(body) - len(kept)

    title = " ".join(str(c) for _, cells in rows[: header.end - 1] for c in cells if c is not None)
    raw_columns = {role: [cells[i] for _, cells in kept] for role, i in column.items()}
    frame = pd.DataFrame({"row": [number for number, _ in kept], **raw_columns}, dtype=object)
    frame["whole row"] = [tuple(cells) for _, cells in kept]
    constants = {f"{role} heading": headings[i] for role, i in column.items()}
    frame = frame.assign(sheet=name, title=title, **constants)
    if across:
        frame = _lengthen(frame, kept, across, header, headings, layout, report)
    report.read += len(frame)
    return frame


def _says_total(cells: list[Any]) -> bool:
    return any(isinstance(cell, str) and TOTAL.fullmatch(cell) for cell in cells)


def _refuse_rival_columns(header: Header, layout: Layout, report: Report, place: str) -> None:
    for role, candidates in header.columns.items():
        if len(candidates) > 1 and (role in layout or role in WHEN[:2]):
            rivals = [str(header.cells[i]) for i in candidates]
            raise report.error(
                f"{role} could be any of the columns {some(map(repr, rivals))}; "
                f"choose with {report.option('columns', {role: rivals[0]})}",
                place,
            )


def _lengthen(
    frame: pd.DataFrame,
    kept: list[Row],
    across: list[int],
    header: Header,
    headings: dict[int, str],
    layout: Layout,
    report: Report,
) -> pd.DataFrame:
    """A row for each value of a wide table, with its column's header under ``across``."""
    report.note("a wide table: each value counts as a row")
    wanted, of_wells = [], layout[-1] == "wells across"
    for i in across:
        label = header.cells[i]
        column = [cells[i] for _, cells in kept]
        fits = of_wells or is_date(label) or str(label).lower() in MONTHS
        fits = fits and label is not None and not NOT_A_WELL.fullmatch(str(label))
        if fits and any(map(is_value, column)):
            wanted.append(i)
        elif fits and of_wells and None not in column and len(set(column)) > 1:
            choice = report.option("columns", {"well": str(label)})
            raise report.error(f"column {label!r} holds text; if it names wells, use {choice}")
        elif any(cell is not None for cell in column):
            report.note(f"column {label or i + 1!r} is not one well or date, and was left out")
    records: list[tuple[Any, ...]] = []
    for position, (_, cells) in enumerate(kept):
        values = [
            (position, header.cells[i], cells[i], headings[i])
            for i in wanted
            if cells[i] is not None
        ]
        records += values or [(position, None, None, "")]
        files.check_rows(len(records), report)
    long = pd.DataFrame(records, columns=["at", "across", "value", "value heading"], dtype=object)
    return frame.iloc[long.pop("at").astype(int)].reset_index(drop=True).join(long)
