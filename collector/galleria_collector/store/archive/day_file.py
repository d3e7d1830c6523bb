"""One Parquet file of the archive. This module imports pyarrow, so import it only where it is needed."""

import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from galleria_analytics.files.parquet_format import metadata
from galleria_analytics.files.parquet_sightings import as_table, open_writer
from galleria_analytics.records import Sightings
from galleria_collector.errors import StoreDamaged, StoreError

FORMAT = 1
_FORMAT_KEY, _CONTENTS_KEY, _CHECK_KEY = "galleria.archive", "galleria.contents", "galleria.contents.crc32"


class Group(NamedTuple):
    """A row group: its place in the file, its first and last time in Unix milliseconds, size and checksum."""

    position: int
    first: int
    last: int
    sightings: int
    crc: int


class Contents(NamedTuple):
    """`name` is the file's own. `replaces` is the fingerprint of the file that it was written in place of."""

    name: str
    replaces: int | None
    groups: list[Group]

    @property
    def fingerprint(self) -> int:
        return zlib.crc32(json.dumps(self.groups).encode())


def write_day(path: Path, name: str, replaces: int | None, parts: Iterable[Sightings]) -> Contents:
    """Each part becomes a row group. They come in order of time."""
    groups: list[Group] = []
    with (
        path.open("wb") as sink,
        open_writer(sink, metadata("sightings") | {_FORMAT_KEY: str(FORMAT)}) as writer,
    ):
        for part in filter(len, parts):
            writer.write_table(as_table(part), row_group_size=len(part))
            groups.append(_describe(len(groups), part))
        # Parquet's own checksums cover neither the pages' headers nor the footer.
        contents = Contents(name, replaces, groups)
        text = json.dumps(contents._asdict(), separators=(",", ":"))
        writer.add_key_value_metadata({_CONTENTS_KEY: text, _CHECK_KEY: str(zlib.crc32(text.encode()))})
    return contents


class DayFile:
    """Stays readable even if the file is replaced meanwhile. Raises StoreDamaged with the reason alone."""

    def __init__(self, path: Path) -> None:
        with _as_damage():
            self._source = path.open("rb")
        try:
            with _as_damage():
                self._file = pq.ParquetFile(
                    self._source, read_dictionary=["beacon", "receiver"], page_checksum_verification=True
                )
                self.contents = _contents(path, self._file.metadata.metadata or {})
        except BaseException:
            self._source.close()
            raise
        self.groups = self.contents.groups

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._source.close()

    def read(self, group: Group) -> Sightings:
        with _as_damage(), np.errstate(all="ignore"):
            table = self._file.read_row_group(group.position, use_threads=False)
            time, beacon, receiver, rssi = (
                table[name].combine_chunks() for name in ("time", "beacon", "receiver", "rssi")
            )
            sightings = Sightings(
                time.cast(pa.int64()).to_numpy() / 1000,
                beacon.indices.to_numpy(),
                receiver.indices.to_numpy(),
                rssi.to_numpy().astype(np.float32),
                tuple(beacon.dictionary.to_pylist()),
                tuple(receiver.dictionary.to_pylist()),
            )
            if _describe(group.position, sightings) != group:
                raise ValueError("its rows fail their checksum")
        return sightings


def _describe(position: int, part: Sightings) -> Group:
    times = np.rint(part.time * 1000).astype("<i8")
    crc = zlib.crc32(np.rint(part.rssi * 100).astype("<i8").tobytes(), zlib.crc32(times.tobytes()))
    for names, codes in ((part.beacons, part.beacon), (part.receivers, part.receiver)):
        crc = zlib.crc32(np.array([zlib.crc32(name.encode()) for name in names], "<u4")[codes].tobytes(), crc)
    return Group(position, int(times[0]), int(times[-1]), len(part), crc)


def _contents(path: Path, footer: dict[bytes, bytes]) -> Contents:
    found, text, check = (footer.get(key.encode(), b"") for key in (_FORMAT_KEY, _CONTENTS_KEY, _CHECK_KEY))
    if not found:
        raise StoreDamaged("Galleria did not write it")
    if int(found) > FORMAT:
        raise StoreError(
            f"{path} has format {int(found)}, from a newer Galleria; this one reads up to format {FORMAT}. "
            "Upgrade Galleria. The file was left as it is."
        )
    if check != str(zlib.crc32(text)).encode():
        raise ValueError("its footer fails its checksum")
    said = json.loads(text)
    return Contents(said["name"], said["replaces"], [Group(*each) for each in said["groups"]])


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (MemoryError, StoreError):
        raise
    except FileNotFoundError:
        raise StoreDamaged("it has gone") from None
    except (pa.ArrowException, OSError, ValueError, LookupError, AttributeError) as error:
        reason = error.strerror if isinstance(error, OSError) and error.errno else None
        raise StoreDamaged(reason or "its bytes are not those that were written") from None
