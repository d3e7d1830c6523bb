"""Files and folders that only their owner may read. The collector uses these too."""

import os
import tempfile
from pathlib import Path


def make_private_folder(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)


def make_private_subfolder(folder: Path) -> None:
    """Inside a folder that exists, and with the same owner."""
    folder.mkdir(mode=0o700, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        _give_to_folder_owner(descriptor, folder.parent)
    finally:
        os.close(descriptor)


def open_private(path: Path, owner: Path | None = None) -> int:
    """A descriptor for reading and writing. The file is created if need be.

    `owner` is the folder that the file will be moved to, if that is not the one it is in.
    """
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    _give_to_folder_owner(descriptor, owner or path.parent)
    return descriptor


def write_private(path: Path, text: str) -> None:
    """Replaces the file in one step, so that a crash leaves the old text or the new."""
    make_private_folder(path.parent)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            _give_to_folder_owner(descriptor, path.parent)
            file.write(text)
            file.flush()
            os.fsync(descriptor)
        Path(temporary).replace(path)
        sync(path.parent)
    finally:
        Path(temporary).unlink(missing_ok=True)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _give_to_folder_owner(descriptor: int, folder: Path) -> None:
    # Otherwise `sudo galleria enroll` would leave a file that the service's own user cannot read.
    owner = folder.stat()
    if os.geteuid() == 0 and owner.st_uid != 0:
        os.fchown(descriptor, owner.st_uid, owner.st_gid)
