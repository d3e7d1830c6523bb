"""A folder stands for the Parquet files in it, as the collector's archive or Spark lays them out."""

from pathlib import Path

from galleria_analytics.files.account import Account
from galleria_analytics.files.parquet_format import is_named_parquet
from galleria_floorplans import GalleriaError

_OTHER_TABLES = (".csv", ".tsv", ".gz", ".xlsx", ".jsonl", ".db", ".sqlite", ".sqlite3")


def parquet_files(folder: Path, account: Account) -> list[Path]:
    """At any depth, in the order of their paths. Names that begin with . or _ are those of drafts."""
    found = sorted(
        path
        for path in folder.rglob("*")
        if not path.is_dir()
        and not any(part.startswith((".", "_")) for part in path.relative_to(folder).parts)
    )
    files = list(filter(is_named_parquet, found))
    if not files:
        raise GalleriaError(f"{folder} is a folder with no .parquet file in it. Name the files to read.")
    others = [path for path in found if path.suffix.lower() in _OTHER_TABLES and not is_named_parquet(path)]
    if others:
        more = f" and {len(others) - 1:,} more" if len(others) > 1 else ""
        account.say(f"Only the Parquet files in {folder} were read, and not {others[0].name}{more}.")
    return files
