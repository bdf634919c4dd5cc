"""The one table reader: finds the header and the data in each sheet, and reads numbers."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from . import files, headers
from .files import FilePath, Row
from .headers import WHEN, Header, Layout
from .report import Report, some
from .sheets import data_rows, place_of
from .values import TOTAL, as_numbers


@dataclass
class Table:
    """The data rows of a file, from all its sheets.

    ``rows`` has a column of raw cells for each role, and ``sheet`` and ``row`` for messages.
    The column ``"<role> heading"`` holds that role's header with any unit rows below it.
    """

    rows: pd.DataFrame
    layout: Layout
    report: Report
    decimal: str | None
    separator: str | None

    def place(self, index: int, role: str = "") -> str:
        row = self.rows.loc[index]
        column = f", column {row[f'{role} heading']!r}" if role else ""
        return place_of(row["sheet"], row["row"]) + column

    def error(self, index: int, role: str, problem: str) -> ValueError:
        return self.report.error(problem, self.place(index, role))

    def drop(self, unwanted: Any, reason: str) -> None:
        """Drop rows, and record how many and where."""
        indices = self.rows.index[np.asarray(unwanted, dtype=bool)]
        if len(indices):
            self.report.drop(reason, len(indices), self.place(indices[0]))
            self.rows = self.rows.drop(indices)
        if self.rows.empty:
            raise self.report.error(f"no usable rows are left: {some(self.report.dropped)}")

    def require(self, *roles: str) -> None:
        """Drop the rows that have no value for one of these roles."""
        for role in roles:
            self.drop(self.rows[role].isna(), f"no {role}")

    def numbers(self, role: str, small: bool = False) -> pd.Series:
        """A column as numbers. ``small`` says that 1,234 cannot mean a thousand or more."""
        cells = self.rows[role]
        readings = {cell: as_numbers(cell) for cell in set(cells)}
        proven = {next(iter(ways)) for ways in readings.values() if len(ways) == 1}
        if self.separator == "," and not any("," in str(cell) for cell in readings):
            proven.add(".")
        values = []
        for index, cell in cells.items():
            ways = readings[cell]
            if self.decimal:
                ways = {mark: value for mark, value in ways.items() if mark == self.decimal}
            if not ways:
                raise self.error(index, role, f"{cell!r} is not a number; correct or empty it")
            if len(set(ways.values())) == 1 or (small and len(proven) != 1):
                values.append(min(ways.values(), key=abs))
            elif len(proven) == 1:
                values.append(ways[min(proven)])
            else:
                raise self.error(
                    index,
                    role,
                    f"{cell!r} is {ways['.']:g} with a decimal point and {ways[',']:g} with a "
                    f"decimal comma; say which, as in {self.report.option('decimal', ',')}",
                )
        return pd.Series(values, index=cells.index, dtype=float)

    def finish(self, frame: pd.DataFrame, quiet: bool) -> pd.DataFrame:
        """The rows of ``frame`` that were kept, with the report attached."""
        result = frame.loc[self.rows.index].reset_index(drop=True)
        result.attrs["report"] = asdict(self.report)
        if not quiet:
            self.report.show()
        return result


def read_table(
    path: FilePath,
    report: Report,
    layouts: Sequence[Layout],
    optional: Sequence[str] = (),
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read every sheet that has the first of ``layouts`` that any sheet has."""
    needed = [role for layout in layouts for role in layout]
    roles = [
        r for r in headers.HEADERS if r in (*needed, *optional) or r in WHEN and "when" in needed
    ]
    chosen = dict(columns or {})
    for role in chosen:
        validation.one_of("each key of columns", role, roles)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")

    find = partial(headers.find_header, roles=roles, layouts=layouts, chosen=chosen)
    content, separator = files.read_bytes(path, report), None
    if content.startswith(b"PK\x03\x04"):
        sheets = files.workbook_rows(content, report)
    else:
        text = files.decode(content, report)
        files.check_rows(text.count("\n"), report)
        separator = _separator(text, report, find)
        sheets = {"": list(files.text_rows(text, separator, report))}
    if sheet is not None:
        named = {n: rows for n, rows in sheets.items() if headers.words(n) == headers.words(sheet)}
        if not named:
            raise report.error(f"has no sheet {sheet!r}; it has {some(sheets, 20) or 'none'}")
        sheets = named

    found = {
        name: header
        for name, rows in sheets.items()
        if (len(sheets) == 1 or not TOTAL.fullmatch(name.strip())) and (header := find(rows))
    }
    if not found:
        raise headers.no_header(sheets, roles, layouts, chosen, report)
    best = min(header.rank[0] for header in found.values())
    parts = []
    for name, rows in sheets.items():
        if name in found and found[name].rank[0] == best:
            parts.append(data_rows(name, rows, found[name], layouts[best], report))
        else:
            report.read += len(rows)
            report.drop(f"sheet {name!r}, which is a total or has other columns", len(rows))
    frame = pd.concat(parts, ignore_index=True)
    if frame.empty:
        raise report.error("has a header but no rows of data")
    return Table(frame.where(frame.notna(), None), layouts[best], report, decimal, separator)


def _separator(text: str, report: Report, find: Callable[[list[Row]], Header | None]) -> str:
    """The separator that reveals a header, or else splits most rows. Spaces are a last resort."""
    merits = {}
    for mark in "\t;|,":
        top: list[Row] = []
        with suppress(ValueError):  # If this is the separator, the full read will say so.
            top.extend(islice(files.text_rows(text, mark, report), headers.HEADER_WITHIN))
        header = find(top)
        split = sum(len(cells) > 1 for _, cells in top) / max(len(top), 1)
        merits[mark] = (header is not None, -header.rank[0] if header else 0, split)
    best = max(merits, key=merits.__getitem__)
    return best if merits[best][0] or merits[best][2] >= 0.5 else " "
