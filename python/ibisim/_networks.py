"""S-parameters to and from scikit-rf."""
import hashlib
import math
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any, Protocol, TypeGuard

import numpy as np

from ._messages import InputError
from ._optional import optional_module
from ._tables import Table

_PAIRS_ON_A_LINE = 4


class Network(Protocol):
    """A skrf.Network, or anything else with its frequencies in Hz, S[frequency, row, column] and references."""

    @property
    def f(self) -> Any: ...

    @property
    def s(self) -> Any: ...

    @property
    def z0(self) -> Any: ...


def is_network(value: object) -> TypeGuard[Network]:
    return all(hasattr(value, name) for name in ("f", "s", "z0"))


def to_network(table: Table) -> Any:
    """From the table of .lin: the frequency, a column for each port, and two for each entry."""
    skrf = optional_module("skrf", "scikit-rf")
    frequency, *columns = table.values()
    ports = math.isqrt(len(columns) // 2)
    parts = np.array(columns[ports:]).T
    axis = skrf.Frequency.from_f(frequency, unit="hz")
    axis.unit = "ghz" if frequency[-1] >= 1e9 else "mhz"  # of its plots
    return skrf.Network(frequency=axis, z0=np.array(columns[:ports]).T,
                        s=(parts[:, 0::2] + 1j * parts[:, 1::2]).reshape(-1, ports, ports))


def _touchstone(network: Network) -> tuple[str, int]:
    """The text of a file of version 2, which gives each port its own reference; and the number of ports."""
    frequencies, matrices = np.asarray(network.f, dtype=float), np.asarray(network.s, dtype=complex)
    if matrices.ndim != 3 or matrices.size == 0 or matrices.shape[:2] != (frequencies.size, matrices.shape[2]):
        raise InputError(f"a network of {frequencies.size} frequencies cannot have S of the shape {matrices.shape}")
    if not np.isfinite(matrices).all():
        raise InputError("the network has S-parameters that are not finite")
    if any(str(mode) != "S" for mode in getattr(network, "port_modes", ())):
        raise InputError("the network has mixed-mode ports; make them single-ended with gmm2se()")
    count, ports = matrices.shape[:2]
    references = np.broadcast_to(np.asarray(network.z0, dtype=complex), (count, ports))
    if not np.allclose(references, references[0].real, rtol=1e-9, atol=0.0):
        raise InputError("each port of a network needs one real reference at all frequencies; use renormalize(50)")
    lines = ["[Version] 2.0", "# Hz S RI R 50", f"[Number of Ports] {ports}",
             *(["[Two-Port Data Order] 12_21"] if ports == 2 else []), f"[Number of Frequencies] {count}",
             "[Reference] " + " ".join(map(repr, references[0].real.tolist())), "[Network Data]"]
    for frequency, matrix in zip(frequencies.tolist(), matrices.tolist()):
        rows = [" ".join(f"{entry.real!r} {entry.imag!r}" for entry in row[first:first + _PAIRS_ON_A_LINE])
                for row in matrix for first in range(0, ports, _PAIRS_ON_A_LINE)]
        lines.append(f"{frequency!r} " + (" " if ports == 2 else "\n ").join(rows))
    return "\n".join([*lines, "[End]\n"]), ports


def _remove(folder: str, owner: int) -> None:
    """A forked child leaves it to its parent."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


class NetworkFiles:
    """Networks as files that a deck can name. They last as long as this object."""

    def __init__(self) -> None:
        self._folder: str | None = None

    def path(self, network: Network) -> str:
        """It is named by its content, since the library reads and fits each file once."""
        text, ports = _touchstone(network)
        if not self._folder:
            self._folder = tempfile.mkdtemp(prefix="ibisim-")
            weakref.finalize(self, _remove, self._folder, os.getpid())
        path = Path(self._folder, f"network-{hashlib.sha256(text.encode()).hexdigest()[:16]}.s{ports}p")
        if not path.exists():
            path.write_text(text)
        return str(path)
