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

MAX_FILE = 2**30  # bytes, of a file that is read whole
MAX_UNPACKED = 2**28  # bytes, so that a small archive cannot fill the memory
MAX_LINE = 2**20  # bytes
_MAX_CELLS = 2**25  # of a workbook or a JSON table
_CHUNK = MAX_LINE // 2  # so that no line over the limit can hide inside one chunk

ZIP_SIGNATURE = b"PK\x03\x04"  # An .xlsx workbook is a zip archive.
GZIP_SIGNATURE = b"\x1f\x8b"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

_SNIFFED = 400  # bytes in which UTF-16 without a mark shows, as a NUL beside every digit
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{MINUS SIGN}": "-",
}
_END_PADDING = "\0\x1a"  # NUL, and the end-of-file mark of DOS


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


def _has_lines(start: bytes) -> bool:
    """Whether data that starts so is lines of text, and not an archive or JSON."""
    return not start.startswith((ZIP_SIGNATURE, GZIP_SIGNATURE)) and b"{" not in start[:16]


def _unfinished_line(chunk: bytes, carried: int) -> int:
    """The length of the line that is open at a chunk's end, given that of the one at its start."""
    last_break = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
    first_breaks = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
    first_line = carried + min(first_breaks, default=len(chunk))
    if first_line > MAX_LINE:
        raise _too_large("a line", MAX_LINE)
    return len(chunk) - last_break - 1 if first_breaks else first_line


def _read_within_limits(file: io.BufferedIOBase, limit: int, what: str) -> bytes:
    """Read to the end, stopping as soon as the size or a line is past its limit."""
    chunks: list[bytes] = []
    size = 0
    line_length = 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > limit:
            raise _too_large(what, limit)
        if _has_lines(chunks[0]):
            line_length = _unfinished_line(chunk, line_length)
    return b"".join(chunks)


def _read_bytes(path: PathLike) -> bytes:
    """The file's contents, unpacked if it is gzipped."""
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        if size > MAX_FILE:
            raise _too_large(f"its size of {size / 2**20:,.0f} MiB", MAX_FILE)
        data = _read_within_limits(file, MAX_FILE, "its size")
    if not data.startswith(GZIP_SIGNATURE):
        return data
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data))
        return _read_within_limits(unpacked, MAX_UNPACKED, "its unpacked size")
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip data is damaged or cut short ({error})") from None


def plain(text: str) -> str:
    """The text with the ordinary character for each that only looks like it."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        for lookalike, ordinary in _LOOKALIKES.items():
            text = text.replace(lookalike, ordinary)
    return text


def _wide_encoding(data: bytes) -> str | None:
    """The kind of UTF-16 or UTF-32 that the data starts as, if it does."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SNIFFED]
    even_nuls = start[0::2].count(0)
    odd_nuls = start[1::2].count(0)
    if abs(even_nuls - odd_nuls) <= len(start) / 4:
        return None
    return "utf-16-be" if even_nuls > odd_nuls else "utf-16-le"


def decode(data: bytes) -> str:
    """Text in any usual encoding, with ordinary characters and newlines."""
    encoding = _wide_encoding(data)
    try:
        # An incremental decoder passes over a last character that has been cut in two.
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(data)
    except UnicodeError:
        if encoding:
            raise ValueError(f"it starts as {encoding} text but does not go on so") from None
        # Numbers read alike in every Windows code page; only a name could come out wrong.
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip(_END_PADDING)
    if "\0" in text:
        raise ValueError("it is not a text file (it holds NUL bytes)")
    return plain(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _tab_separated(rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    cells = 0
    for row in rows:
        texts = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        cells += len(texts) + 1  # A row costs memory even if it is empty.
        if cells > _MAX_CELLS:
            raise ValueError(f"it has more than the limit of {_MAX_CELLS:,} cells")
        writer.writerow(texts)
    return out.getvalue()


def _check_workbook(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, OSError) as error:
        raise ValueError(f"it is a damaged zip or xlsx file ({error})") from None
    if sum(member.file_size for member in members) > MAX_UNPACKED:
        raise _too_large("its unpacked size", MAX_UNPACKED)
    if not any(member.filename.startswith("xl/") for member in members):
        raise ValueError("it is a zip archive and not an xlsx workbook; unpack it first")


def _sheet_as_text(data: bytes, sheet: str | None) -> str:
    """The sheet of that name, or else the only one that is not empty."""
    _check_workbook(data)
    openpyxl = extras.load("openpyxl", "excel")
    texts = []
    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for worksheet in book.worksheets:
            if sheet in (None, worksheet.title):
                worksheet.reset_dimensions()  # The size that a sheet states may be wrong.
                texts.append(_tab_separated(worksheet.iter_rows(values_only=True)))
    except Exception as error:  # openpyxl raises many kinds for damaged parts
        raise ValueError(f"the workbook cannot be read ({error})") from None
    filled = [text for text in texts if text.strip('\t\n"')]
    if len(filled) != 1:
        raise ValueError(f"its sheets are {book.sheetnames}; choose one that has data with sheet=")
    return filled[0]


def _erddap_as_text(text: str) -> str:
    try:
        table = json.loads(text)["table"]
        names = table["columnNames"]
        rows = table["rows"]
        units = table.get("columnUnits") or [None] * len(names)
        header = [
            f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)
        ]
        if any(not isinstance(row, list) or len(row) != len(names) for row in rows):
            raise ValueError("a row does not match columnNames")
        return _tab_separated([header, *rows])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"it is not a whole ERDDAP JSON table ({error})") from None


def is_workbook(path: PathLike) -> bool:
    with contextlib.suppress(OSError), open(path, "rb") as file:
        return file.read(len(ZIP_SIGNATURE)) == ZIP_SIGNATURE
    return False


def read_text(path: PathLike, sheet: str | None = None, *, tables_only: bool = True) -> str:
    """The file as lines of text, with a workbook's cells separated by tabs.

    With `tables_only`, JSON must be an ERDDAP table, and comes out separated by tabs too.
    """
    data = _read_bytes(path)
    if data.startswith(ZIP_SIGNATURE):
        return _sheet_as_text(data, sheet)
    if data.startswith(_XLS_SIGNATURE):
        raise ValueError("it is an old .xls workbook; save it as .xlsx or CSV")
    if sheet is not None:
        raise ValueError(f"sheet is {sheet!r}, but the file is not a workbook")
    text = decode(data)
    return as_table(text) if tables_only else text


def as_table(text: str) -> str:
    """ERDDAP's JSON as lines of cells. Other text is left as it is."""
    is_json = text[:100].lstrip().startswith("{")
    return _erddap_as_text(text) if is_json else text
