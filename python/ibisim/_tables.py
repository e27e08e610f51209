"""Columns of NumPy arrays, by name."""
import ctypes
import difflib
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._handle import Handle
from ._library import decode
from ._optional import optional_module


def copy_numbers(address: int, into: NDArray[np.float64]) -> NDArray[np.float64]:
    ctypes.memmove(into.ctypes.data, address, into.nbytes)
    return into


def read_columns(handle: Handle, table: str) -> list[tuple[str, NDArray[Any]]]:
    """The numbers share one block, which NumPy puts on huge pages if it is large."""
    columns = list(handle.each("column_at", table))
    block = np.empty((len(columns), columns[0].rows if columns else 0))
    return [(decode(column.name), copy_numbers(column.numbers, cells) if column.numbers else
             np.array([decode(text) for text in column.texts[:column.rows]], dtype=object))
            for column, cells in zip(columns, block)]


class Table(dict[str, NDArray[Any]]):
    """A dict of columns, which pandas.DataFrame() takes as it is.

    table[name] ignores case and blanks. Of a frequency response, table["v(out)"] or table["s21"] is complex.
    """

    def __init__(self, columns: Iterable[tuple[str, NDArray[Any]]] = (), reserved: Iterable[str] = ()) -> None:
        """A name that is taken, or is reserved for a later column, gets a number, as pandas.read_csv() gives."""
        super().__init__()
        taken = set(reserved)
        for name, values in columns:
            unique, number = name, 0
            while unique in self or unique in taken:
                number += 1
                unique = f"{name}.{number}"
            self[unique] = values

    def __missing__(self, name: str) -> NDArray[Any]:
        plain = re.sub(r"\s", "", str(name)).lower()
        if plain in self:
            return self[plain]
        for real, imaginary in ((plain.replace("(", part + "(", 1) for part in "ri"), (plain + "(r)", plain + "(i)")):
            if real in self and imaginary in self:
                return np.asarray(self[real] + 1j * self[imaginary])
        nearest = difflib.get_close_matches(plain, list(self), n=3, cutoff=0.0)
        raise KeyError(f"there is no column {name!r}" + (f"; the nearest are {', '.join(nearest)}" if nearest else ""))

    @property
    def rows(self) -> int:
        return len(next(iter(self.values()), ()))

    def to_pandas(self) -> Any:
        """A pandas.DataFrame."""
        return optional_module("pandas", "pandas").DataFrame(dict(self))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.rows} rows: {', '.join(self)}>"
