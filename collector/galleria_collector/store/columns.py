"""Moving whole columns in and out of SQLite.

Python's sqlite3 gives up the interpreter lock at every row, and beside a busy thread can wait milliseconds
to get it back. So bulk work is done in statements that take or return all their rows in one step.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from galleria_analytics.arrays import Ints

_MOST_ROWS = 2048
_ROWS_STEP = 128
EVER = 2**62
"""In milliseconds, the end of an open period."""


def milliseconds(moment: float) -> int:
    """Also for the infinite bounds of an open period."""
    return round(min(max(moment * 1000, -EVER), EVER))


def as_json(values: Iterable[Any]) -> str:
    """A parameter for `json_each`."""
    return json.dumps(list(values), ensure_ascii=False)


def bulk_inserts(table: str, rows: Ints) -> Iterator[tuple[str, list[int]]]:
    """Statements for a table whose primary key makes a repeated row harmless.

    The last row is repeated up to a round number, so that a few prepared statements serve every size.
    """
    placeholders = f"({','.join('?' * rows.shape[1])})"
    for first in range(0, len(rows), _MOST_ROWS):
        part = rows[first : first + _MOST_ROWS]
        values = part.ravel().tolist() + part[-1].tolist() * (-len(part) % _ROWS_STEP)
        tuples = ",".join([placeholders] * (len(values) // rows.shape[1]))
        yield f"INSERT OR IGNORE INTO {table} VALUES {tuples}", values


def integer_columns(db: sqlite3.Connection, names: str, query: str, values: Iterable[Any]) -> list[Ints]:
    """The named columns of a query, in its order."""
    joined = ", ".join(f"group_concat({name})" for name in names.split())
    texts = db.execute(f"SELECT {joined} FROM ({query})", tuple(values)).fetchone()
    return [np.fromstring(text or "", dtype=np.int64, sep=",") for text in texts]


def json_columns(db: sqlite3.Connection, names: str, query: str, values: Iterable[Any]) -> list[list[Any]]:
    """The same for text and integers. Not for fractions, of which SQLite would print only 15 digits."""
    joined = ", ".join(f"json_group_array({name})" for name in names.split())
    texts = db.execute(f"SELECT {joined} FROM ({query})", tuple(values)).fetchone()
    return [json.loads(text) for text in texts]


def insert_columns(db: sqlite3.Connection, table: str, columns: Sequence[Sequence[Any]]) -> None:
    """Inserts rows given as one sequence a column, in the table's order."""
    placeholders = f"({','.join('?' * len(columns))})"
    for first in range(0, len(columns[0]), _ROWS_STEP):
        rows = list(zip(*(column[first : first + _ROWS_STEP] for column in columns), strict=True))
        db.execute(f"INSERT INTO {table} VALUES {','.join([placeholders] * len(rows))}", list(chain(*rows)))
