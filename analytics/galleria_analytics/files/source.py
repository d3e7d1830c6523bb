"""A file as bytes and as text: unzipped, decoded, and held to the limits on size."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from galleria_analytics.files.mistakes import quote
from galleria_floorplans import GalleriaError
from galleria_floorplans.encoding import marked_encoding

MOST_BYTES = 2_000_000_000
MOST_UPLOADED_BYTES = 50_000_000
MOST_LINE_BYTES = 100_000
_BLOCK = 1 << 16
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password",
    b"ARROW1\0\0": "an Arrow or Feather file",
    b"%PDF": "a PDF",
    b"SQLite format": "a database",
    b"BZh9": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"7z\xbc\xaf": "packed with 7-Zip",
}


@dataclass(frozen=True)
class Upload:
    """A file that came as bytes rather than by path."""

    name: str
    content: bytes


class Source:
    def __init__(self, name: str, raw: BinaryIO, most_bytes: int) -> None:
        self.name, self.raw, self.most_bytes = name, raw, most_bytes
        self.size = raw.seek(0, io.SEEK_END)
        raw.seek(max(self.size - 5, 0))
        self._ending = raw.read()
        raw.seek(0)
        self.magic = raw.read(16)
        for magic, kind in _OTHER_FORMATS.items():
            if self.magic.startswith(magic):
                raise GalleriaError(f"{name} is {kind}. Save the table as CSV or .xlsx.")

    @property
    def share_read(self) -> float:
        return self.raw.tell() / max(self.size, 1)

    @property
    def is_parquet(self) -> bool:
        """Either end will do, as the other may be damaged."""
        return _begins_parquet(self.magic) or self._ending == b"\0PAR1"

    @property
    def is_zipped(self) -> bool:
        return self.magic.startswith(b"\x1f\x8b")

    def unmetered(self) -> BinaryIO | gzip.GzipFile:
        """From the start, each time. The caller must keep to the limits."""
        self.raw.seek(0)
        return gzip.GzipFile(fileobj=self.raw) if self.is_zipped else self.raw

    def unpacked(self) -> "io.BufferedReader[_Metered]":
        """From the start, each time."""
        return io.BufferedReader(_Metered(self.unmetered(), self.name, self.most_bytes), _BLOCK)

    def text(self, encoding: str) -> io.TextIOWrapper:
        return io.TextIOWrapper(self.unpacked(), encoding=encoding, newline="")

    def declared_encoding(self, asked: str | None) -> str | None:
        """What the file's own mark says, else what the user says."""
        try:
            if asked:
                "".encode(asked)
                asked = codecs.lookup(asked).name
        except LookupError:
            raise GalleriaError(
                f"{quote(asked or '')} is not an encoding. Try utf-8, cp1252 or cp1250."
            ) from None
        if _begins_parquet(head := self.unpacked().read(512)):
            raise GalleriaError(f"{self.name} is Parquet packed with gzip. Unpack it with gunzip.")
        return marked_encoding(head) or asked

    def undecodable_line(self, encoding: str) -> int:
        with io.TextIOWrapper(self.unpacked(), encoding=encoding, errors="replace") as lines:
            return next((number for number, line in enumerate(lines, 1) if "\ufffd" in line), 1)


def _begins_parquet(head: bytes) -> bool:
    """A CSV could begin with PAR1 too, but goes on in text."""
    return head.startswith(b"PAR1") and head[4:5] < b" " and head[4:5] not in (b"\t", b"\r", b"\n")


class _Metered(io.RawIOBase):
    """Counts bytes as they are unpacked, so that neither a huge file nor one endless line fills memory."""

    def __init__(self, stream: BinaryIO | gzip.GzipFile, name: str, most_bytes: int) -> None:
        self._stream, self._name, self._most_bytes = stream, name, most_bytes
        self._total = self._line_bytes = self._lines = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            block = self._stream.read(min(len(buffer), _BLOCK))
        except (EOFError, gzip.BadGzipFile, zlib.error):
            damage = f"{self._name} is cut short or damaged after line {self._lines}"
            raise GalleriaError(f"{damage}. Copy or compress it again.") from None
        self._total += len(block)
        if self._total > self._most_bytes:
            raise too_large(self._name, self._most_bytes)
        self._measure_lines(block)
        buffer[: len(block)] = block
        return len(block)

    def _measure_lines(self, block: bytes) -> None:
        """A block is shorter than the limit, so only a line that runs on from earlier ones can pass it."""
        first, found, rest = block.replace(b"\r", b"\n").partition(b"\n")
        self._line_bytes += len(first)
        if self._line_bytes > MOST_LINE_BYTES:
            limit = f"longer than the limit of {MOST_LINE_BYTES:,} bytes"
            raise GalleriaError(f"{self._name}, line {self._lines + 1}: {limit}. Is this a table?")
        if found:
            self._line_bytes = len(rest.rpartition(b"\n")[2])
        self._lines += block.count(b"\n")


def too_large(name: str, most_bytes: int) -> GalleriaError:
    return GalleriaError(
        f"{name} holds more than the limit of {most_bytes // 10**6:,} MB. Split it, by day say."
    )


@contextmanager
def open_source(file: str | Path | Upload) -> Iterator[Source]:
    if isinstance(file, Upload):
        yield Source(file.name, io.BytesIO(file.content), MOST_UPLOADED_BYTES)
        return
    try:
        raw = Path(file).open("rb")  # noqa: SIM115
    except OSError as error:
        raise GalleriaError(f"{file}: {error.strerror}. Check the file's name and folder.") from None
    with raw:
        if raw.seekable():
            yield Source(str(file), raw, MOST_BYTES)
            return
        import shutil
        import tempfile

        # A pipe can be read only once, and finding the encoding may take a second pass.
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(raw, copy)
            yield Source(str(file), copy, MOST_BYTES)
