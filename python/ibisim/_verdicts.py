"""Checks, eyes and the verdict. The library concludes them, and these only carry them."""
import itertools
from dataclasses import astuple, dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ._handle import Handle
from ._library import decode
from ._tables import copy_numbers

Status = Literal["untested", "measured", "pass", "fail"]
Outcome = Literal["none", "pass", "fail"]

# By ibisim_outcome.
_STATUSES: list[Status] = ["untested", "measured", "pass", "fail"]
_OUTCOMES: list[Outcome] = ["none", "none", "pass", "fail"]


@dataclass(frozen=True, eq=False)
class Verdict:
    """It is true only for a pass, and equals the word of its outcome. "none" means that nothing was judged."""
    outcome: Outcome
    summary: str
    judged: int
    failed: int
    worst: str | None
    not_judged: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.outcome == "pass"

    def __eq__(self, other: object) -> bool:
        """Without this, `verdict != "fail"` would always hold."""
        if isinstance(other, str):
            return self.outcome == other.lower()
        return isinstance(other, Verdict) and astuple(self) == astuple(other)

    def __hash__(self) -> int:
        return hash(self.outcome)

    def __str__(self) -> str:
        word = "NO VERDICT" if self.outcome == "none" else self.outcome.upper()
        return "\n".join([*(f"not judged: {text}" for text in self.not_judged), f"{word}: {self.summary}"])


@dataclass(frozen=True)
class Check:
    """The worst case of one check. It is true only if it passed. A number that does not apply is NaN."""
    subject: str
    name: str
    status: Status
    value: float
    limit: float
    margin: float
    unit: str
    time: float
    assumed: bool
    note: str | None

    def __bool__(self) -> bool:
        return self.status == "pass"


@dataclass(frozen=True, eq=False)
class Eye:
    """A receiver's eye, in volts and seconds. Draw it with imshow(eye.density, extent=eye.extent, origin="lower")."""
    receiver: str
    signal: str
    is_open: bool
    height: float
    width: float
    jitter_pp: float
    jitter_rms: float
    bit_time: float
    threshold: float
    mask_margin: float
    density: NDArray[np.float64] = field(repr=False)
    extent: tuple[float, float, float, float] = field(repr=False)


def read_verdict(handle: Handle) -> Verdict:
    found = handle.get("last_verdict").contents
    not_judged = itertools.takewhile(bool, (found.not_judged[k] for k in itertools.count()))
    return Verdict(_OUTCOMES[found.outcome], decode(found.summary), found.judged, found.failed,
                   decode(found.worst) if found.worst else None, tuple(map(decode, not_judged)))


def read_checks(handle: Handle) -> list[Check]:
    return [Check(decode(found.subject), decode(found.name), _STATUSES[found.outcome], found.value, found.limit,
                  found.margin, decode(found.unit), found.time, bool(found.is_assumed),
                  decode(found.note) if found.note else None) for found in handle.each("check_at")]


def read_eyes(handle: Handle) -> dict[str, Eye]:
    """The library's picture is one bit from the eye's centre. Ours has a bit on each side of that."""
    eyes = {}
    for found in handle.each("eye_at"):
        bit = copy_numbers(found.density, np.empty((found.rows, found.columns)))
        reach = found.bit_time * (1 + 0.5 / found.columns)
        eyes[decode(found.receiver)] = Eye(
            decode(found.receiver), decode(found.signal), bool(found.is_open), found.height, found.width,
            found.jitter_pp, found.jitter_rms, found.bit_time, found.threshold, found.mask_margin,
            np.hstack([bit, bit, bit[:, :1]]), (-reach, reach, found.bottom, found.top))
    return eyes
