"""What a run and a sweep come to."""
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._handle import Handle
from ._messages import InputError, Message, warn
from ._networks import to_network
from ._tables import Table, read_columns
from ._verdicts import Check, Eye, Verdict, read_checks, read_eyes, read_verdict


class _Judged(Table):
    verdict: Verdict
    messages: list[Message]  # notes too

    @property
    def passed(self) -> bool:
        """True only if something was judged, and all of it held."""
        return bool(self.verdict)

    def __bool__(self) -> bool:
        """As a dict it would always be true, which `assert run(deck)` would take for a pass."""
        raise TypeError("a result is neither true nor false; use its .passed, or compare it with None")

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.verdict}"


class Result(_Judged):
    """One run. As a table it is the first that the deck has of .tran, .ac, .dc and .op: result["v(out)"]."""
    ac: Table
    dc: Table
    op: dict[str, float]
    measures: dict[str, float]  # NaN for one that found nothing
    checks: list[Check]
    eyes: dict[str, Eye]  # by receiver
    _scattering: Table

    @property
    def time(self) -> NDArray[np.float64]:
        if "time" not in self:
            raise AttributeError("the deck has no .tran, so its result has no time")
        return self["time"]

    @property
    def frequency(self) -> NDArray[np.float64]:
        if not self.ac:
            raise AttributeError("the deck has no .ac, so its result has no frequency")
        return self.ac["frequency"]

    @property
    def eye(self) -> Eye:
        """The eye of the one receiver that has one."""
        if len(self.eyes) != 1:
            raise AttributeError(f"there are {len(self.eyes)} eyes, so choose from .eyes" if self.eyes else
                                 "no eye was found: run with eyes=True, and see .checks and .verdict for why not")
        return next(iter(self.eyes.values()))

    def to_network(self) -> Any:
        """The S-parameters of the deck's .lin, as a skrf.Network."""
        if not self._scattering:
            raise InputError("S-parameters need a deck with P elements, .ac and .lin")
        return to_network(self._scattering)


class Sweep(_Judged):
    """A row for each point, with the columns of the command's CSV table. A check stands as its margin."""
    choices: Table  # best first, each by its worst corner


def read_result(handle: Handle, messages: Sequence[Message]) -> Result:
    tran, ac, dc, op, scattering, measures = (Table(read_columns(handle, name))
                                              for name in ("tran", "ac", "dc", "op", "lin", "measures"))
    result = Result((tran or ac or dc or op).items())
    result.ac, result.dc, result._scattering = ac, dc, scattering
    result.op = {name: float(values[0]) for name, values in op.items()}
    result.measures = dict(zip(measures["name"], measures["value"].tolist()))
    result.verdict, result.checks, result.eyes = read_verdict(handle), read_checks(handle), read_eyes(handle)
    result.messages = list(messages)
    for name, failure in zip(measures["name"], measures["failure"]):
        if failure:
            warn(f"the measure '{name}' found nothing: {failure}")
    return result


def _read_rows(handle: Handle, table: str, labels: Mapping[str, str]) -> Table:
    """The columns from the last "status" on are the library's. They keep their names if the deck uses one too."""
    columns = read_columns(handle, table)
    for _, values in columns:
        if labels and values.dtype == object:
            values[:] = [labels.get(text, text) for text in values]
    first_own = max((k for k, (name, _) in enumerate(columns) if name == "status"), default=0)
    rows = Table(columns[:first_own], reserved=dict(columns[first_own:]))
    rows.update(columns[first_own:])
    number = "point" if table == "points" else "worst_point"
    if rows:
        rows[number] = rows[number].astype(int)
    return rows


def read_sweep(handle: Handle, messages: Sequence[Message], labels: Mapping[str, str]) -> Sweep:
    """`labels` has what is shown in place of some parameters' texts."""
    sweep = Sweep(_read_rows(handle, "points", labels).items())
    sweep.choices = _read_rows(handle, "choices", labels)
    sweep.verdict, sweep.messages = read_verdict(handle), list(messages)
    for message in messages:
        if message.severity == "error":  # of a point, which has its row all the same
            warn(message)
    return sweep
