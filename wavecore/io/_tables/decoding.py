"""From a file as people save it to clean text: limits, gzip, encodings, workbooks and JSON."""

from __future__ import annotations

import codecs
import contextlib
import csv
import gzip
import io
import json
import os
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from wavecore._support import extras
from wavecore._support.types import PathLike

MAX_FILE = 2**30
MAX_UNPACKED = 2**28
MAX_LINE = 2**20
_MAX_CELLS = 2**25
_CHUNK = MAX_LINE // 2  # so that no line over the limit can hide inside one chunk
_SNIFFED = 400  # bytes in which UTF-16 without a mark shows, as a NUL beside every digit
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\u2212": "-"}


@contextlib.contextmanager
def about(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of any ValueError."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, got {type(path).__name__}")
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _too_large(what: str, limit: int) -> ValueError:
    return ValueError(f"{what} is over the limit of {limit / 2**20:,.0f} MiB")


def _drain(file: io.BufferedIOBase, limit: int, what: str) -> bytes:
    """Read to the end, stopping as soon as the size or a line is past its limit."""
    chunks: list[bytes] = []
    size = line = 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        if (size := size + len(chunk)) > limit:
            raise _too_large(what, limit)
        if chunks[0].startswith((b"PK\x03\x04", b"\x1f\x8b")) or b"{" in chunks[0][:16]:
            continue
        breaks = [at for mark in (b"\n", b"\r") if (at := chunk.find(mark)) >= 0]
        if line + min(breaks, default=len(chunk)) > MAX_LINE:
            raise _too_large("a line", MAX_LINE)
        last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line = len(chunk) - last - 1 + (line if last < 0 else 0)
    return b"".join(chunks)


def _bytes(path: PathLike) -> bytes:
    with open(path, "rb") as file:
        if (size := os.fstat(file.fileno()).st_size) > MAX_FILE:
            raise _too_large(f"its size of {size / 2**20:,.0f} MiB", MAX_FILE)
        data = _drain(file, MAX_FILE, "its size")
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), MAX_UNPACKED, "its unpacked size")
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip data is damaged or cut short ({error})") from None


def plain(text: str) -> str:
    """The text with the ordinary character for each that only looks like it."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        for lookalike, ordinary in _LOOKALIKES.items():
            text = text.replace(lookalike, ordinary)
    return text


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:_SNIFFED:2].count(0), data[1:_SNIFFED:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:_SNIFFED]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(data)
    except UnicodeError:
        if encoding:
            raise ValueError(f"it starts as {encoding} text but does not go on so") from None
        # Numbers read alike in every Windows code page; only a name could come out wrong.
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("it is not a text file (it holds NUL bytes)")
    return plain(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _tabbed(rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    writer, cells = csv.writer(out, delimiter="\t", lineterminator="\n"), 0
    for row in rows:
        texts = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        if (cells := cells + len(texts) + 1) > _MAX_CELLS:
            raise ValueError(f"it has more than the limit of {_MAX_CELLS:,} cells")
        writer.writerow(texts)
    return out.getvalue()


def _workbook(data: bytes, sheet: str | None) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, OSError) as error:
        raise ValueError(f"it is a damaged zip or xlsx file ({error})") from None
    if sum(member.file_size for member in members) > MAX_UNPACKED:
        raise _too_large("its unpacked size", MAX_UNPACKED)
    if not any(member.filename.startswith("xl/") for member in members):
        raise ValueError("it is a zip archive and not an xlsx workbook; unpack it first")
    openpyxl = extras.load("openpyxl", "excel")
    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        texts = {}
        for each in book.worksheets:
            if sheet in (None, each.title):
                each.reset_dimensions()
                texts[each.title] = _tabbed(each.iter_rows(values_only=True))
    except Exception as error:  # openpyxl raises many kinds for damaged parts
        raise ValueError(f"the workbook cannot be read ({error})") from None
    filled = {name: text for name, text in texts.items() if text.strip('\t\n"')}
    if len(filled) != 1:
        raise ValueError(f"its sheets are {book.sheetnames}; choose one that has data with sheet=")
    return filled.popitem()[1]


def _erddap(text: str) -> str:
    try:
        table = json.loads(text)["table"]
        names, rows = table["columnNames"], table["rows"]
        units = table.get("columnUnits") or [None] * len(names)
        header = [f"{name} ({u})" if u else name for name, u in zip(names, units, strict=True)]
        if any(not isinstance(row, list) or len(row) != len(names) for row in rows):
            raise ValueError("a row does not match columnNames")
        return _tabbed([header, *rows])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"it is not a whole ERDDAP JSON table ({error})") from None


def is_workbook(path: PathLike) -> bool:
    with contextlib.suppress(OSError), open(path, "rb") as file:
        return file.read(4) == b"PK\x03\x04"
    return False


def read_text(path: PathLike, sheet: str | None = None, *, tables_only: bool = True) -> str:
    """The file as lines of text. Workbooks come out tab-separated, and so may ERDDAP JSON."""
    data = _bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old .xls workbook; save it as .xlsx or CSV")
    if sheet is not None:
        raise ValueError(f"sheet is {sheet!r}, but the file is not a workbook")
    return as_table(decode(data)) if tables_only else decode(data)


def as_table(text: str) -> str:
    return _erddap(text) if text[:100].lstrip().startswith("{") else text
