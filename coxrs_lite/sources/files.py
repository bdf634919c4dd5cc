"""From the bytes of a text file or workbook to rows of cells."""

import csv
import hashlib
import io
import os
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import openpyxl

from .report import Report

FilePath = str | os.PathLike[str]
Row = tuple[int, list[Any]]  # The row's number as an editor shows it, and its cells.

MAX_BYTES = 200 * 10**6
MAX_ROWS = 1_000_000
INVISIBLE = re.compile("[\x00\xad\u200b\ufeff]")


def read_bytes(path: FilePath, report: Report) -> bytes:
    """The file's content. Its checksum goes into the report."""
    file = Path(path)
    if not file.is_file():
        problem = "is a folder, not a file" if file.is_dir() else "does not exist"
        raise FileNotFoundError(f"the {report.kind} file {file} {problem}")
    check_size(file.stat().st_size, report)
    content = file.read_bytes()
    report.sha256[file.name] = hashlib.sha256(content).hexdigest()
    return content


def check_size(size: int, report: Report) -> None:
    if size > MAX_BYTES:
        raise report.error(f"holds more than the limit of {MAX_BYTES // 10**6} MB; cut it down")


def check_rows(rows: int, report: Report) -> None:
    if rows > MAX_ROWS:
        raise report.error(f"has more than the limit of {MAX_ROWS:,} rows; cut it down")


def decode(content: bytes, report: Report) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252, with every line ending in a newline."""
    start = content[:200]
    if start.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise report.error("is an old .xls, locked, PDF or gzip file; save it as .xlsx or CSV")
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = content.decode("utf-16", "replace")
    elif start.count(0) > len(start) / 3:
        text = content.decode("utf-16-be" if start[0] == 0 else "utf-16-le", "replace")
    else:
        # Byte by byte, since a file that was edited on two systems can hold both encodings.
        text, legacy = re.subn(
            "[\udc80-\udcff]",
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"),
            content.decode("utf-8", "surrogateescape"),
        )
        if legacy:
            report.note("not UTF-8, so read as Windows-1252; if names look wrong, save as UTF-8")
    return re.sub("\r\n?", "\n", INVISIBLE.sub("", text))


def text_rows(text: str, separator: str, report: Report) -> Iterator[Row]:
    """The rows of a delimited text that are not blank."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                "\n" in cell and cell.count(separator) > 1 and separator != " " for cell in cells
            ):
                raise csv.Error
            yield from _filled([(number, cells)])
            number = reader.line_num + 1
    except csv.Error:
        raise report.error("a quotation mark is not closed", f"row {number}") from None


def workbook_rows(content: bytes, report: Report) -> dict[str, list[Row]]:
    """The rows that are not blank, by sheet. Formulas give their saved values."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            size = sum(member.file_size for member in archive.infolist())
            warnings.simplefilter("ignore")  # About styles and extensions, which we do not use.
            sheets = {}
            if size <= MAX_BYTES:
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                for sheet in book.worksheets:
                    sheet.reset_dimensions()  # Some programs record a wrong size.
                    sheets[sheet.title] = list(_filled(enumerate(sheet.values, start=1)))
    except Exception as error:  # openpyxl has no error class of its own for a broken file.
        raise report.error(f"is damaged, or not an .xlsx workbook ({error})") from None
    check_size(size, report)
    check_rows(sum(map(len, sheets.values())), report)
    return {name: rows for name, rows in sheets.items() if rows}


def _filled(rows: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    for number, cells in rows:
        tidied = [_tidy(cell) if isinstance(cell, str) else cell for cell in cells]
        if tidied.count(None) < len(tidied):
            yield number, tidied


def _tidy(text: str) -> str | None:
    if not text.isascii():
        text = plain_characters(INVISIBLE.sub("", text)).replace("−", "-")
    return " ".join(text.split()) or None


def plain_characters(text: str) -> str:
    """Unicode's compatibility forms, so that m³ is m3; but 10⁶ is 10^6, not 106."""
    return unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[³⁶⁹])", "^", text))
