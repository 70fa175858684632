"""Exact typo-tolerant search for SQLite, as a loadable extension."""

import sqlite3
from pathlib import Path
from typing import Protocol

__all__ = ["load", "loadable_path"]


class _Connection(Protocol):
    """What the connections of sqlite3, apsw and sqlean.py have in common."""

    def enable_load_extension(self, enable: bool, /) -> None: ...

    def load_extension(self, path: str, /) -> None: ...


def loadable_path() -> str:
    """Return the path of the extension's shared library, which any SQLite host can load."""
    folder = Path(__file__).parent
    for path in folder.glob("ulev.*"):
        return str(path)
    raise FileNotFoundError(f"no library in {folder}; install ulev-sqlite again")


def load(connection: _Connection) -> None:
    """Add ulev's SQL functions to a connection, and leave extension loading switched off.

    Raises sqlite3.NotSupportedError if this Python was built without extension loading.
    """
    if not hasattr(connection, "enable_load_extension"):
        if not hasattr(connection, "cursor"):
            raise TypeError(f"expected an SQLite connection, not {type(connection).__name__}")
        raise sqlite3.NotSupportedError(
            "this Python's sqlite3 module was built without extension loading. "
            "Connect through another module (pip install apsw, or sqlean.py), "
            "or use a Python configured with --enable-loadable-sqlite-extensions, "
            "as those of Debian and Homebrew are."
        )
    connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)
