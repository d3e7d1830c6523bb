"""What marks a file as Parquet, and as ours. None of it needs pyarrow."""

from collections.abc import Mapping
from pathlib import Path

from galleria_floorplans import GalleriaError

FORMAT = 1
_FORMAT_KEY = "galleria.format"
_ENDINGS = (".parquet", ".parq", ".pq")


def metadata(kind: str) -> dict[str, str]:
    return {"galleria.kind": kind, _FORMAT_KEY: str(FORMAT)}


def is_ours(name: str, found: Mapping[bytes, bytes]) -> bool:
    """From a file's metadata. Refuses a format that is newer than this program."""
    version = found.get(_FORMAT_KEY.encode(), b"")
    if version.isdigit() and int(version[:9]) > FORMAT:
        newer = f"has format {int(version[:9])}, and this Galleria reads up to format {FORMAT}"
        raise GalleriaError(f"{name} {newer}. Upgrade Galleria.")
    return any(key.startswith(b"galleria") for key in found)


def is_named_parquet(path: str | Path) -> bool:
    """Also with .gz after it."""
    return Path(str(path).lower().removesuffix(".gz")).suffix in _ENDINGS


def check_name(path: str | Path) -> None:
    """Of a Parquet file that is to be written."""
    if str(path).lower().endswith(".gz"):
        raise GalleriaError(f"{path}: Parquet is compressed already. Leave out the .gz.")
