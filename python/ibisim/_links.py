"""A driver, a channel and a receiver, with no deck."""
import re
from collections.abc import Iterable, Mapping, Sequence

from ._decks import Deck, Mask
from ._networks import Network, NetworkFiles, is_network
from ._results import Result
from ._values import Path, Quantity, option_text, text_of

# As --channel takes it, or a network, or a network and its ports, such as (network, "1,3,2,4").
Part = Path | Network | tuple[Network, str]


def _has_ports(part: object) -> bool:
    return (isinstance(part, tuple) and len(part) == 2 and is_network(part[0]) and isinstance(part[1], str)
            and bool(re.fullmatch(r"[\d, ]+", part[1])))


class Link(Deck):
    """The deck that `ibisim link` makes of the same arguments, to run or to sweep.

    tx, rx       "FILE:MODEL" or "FILE:PIN". A * in a model's name sweeps models
    rate         bits a second
    channel      one part or a list, from the driver on: "z0=50,length=10cm", "FILE.s4p:1,2", a network...
    series       ohms at the driver; several are swept
    termination  ohms at the receiver, as in 50 or "50@0.75"; several are swept
    corner       "typ", "min", "max", "fast" or "slow"; "all" sweeps the first three
    limits       of the receiver's checks, as in {"eye_height": 0.4, "ringback_low": "off"}
    """

    def __init__(self, tx: str, rx: str, rate: Quantity, channel: Part | Sequence[Part] = (), *,
                 series: Quantity | Iterable[Quantity] | None = None,
                 termination: Quantity | Iterable[Quantity] | None = None, differential: bool = False,
                 pattern: str | None = None, bits: int | None = None, corner: str | None = None,
                 vdiff: Quantity | None = None, limits: Mapping[str, Quantity] | None = None) -> None:
        self._files = NetworkFiles()
        options = {"tx": tx, "rx": rx, "rate": rate, "series": series, "termination": termination,
                   "differential": "yes" if differential else None, "pattern": pattern, "bits": bits,
                   "corner": corner, "vdiff": vdiff}
        pairs = [(name, option_text(name, value)) for name, value in options.items() if value is not None]
        parts = channel if isinstance(channel, (list, tuple)) and not _has_ports(channel) else [channel]
        pairs += [("channel", self._part_text(part)) for part in parts]
        pairs += [("limit", f"{name}={text_of(name, value)}") for name, value in (limits or {}).items()]
        self._start("load_link", [text for pair in pairs for text in pair])

    def _part_text(self, part: object) -> str:
        if isinstance(part, tuple) and _has_ports(part):
            return f"{self._files.path(part[0])}:{part[1].replace(' ', '')}"
        return self._text_of("channel", part)


def link(tx: str, rx: str, rate: Quantity, channel: Part | Sequence[Part] = (), *, series: Quantity | None = None,
         termination: Quantity | None = None, differential: bool = False, pattern: str | None = None,
         bits: int | None = None, corner: str | None = None, vdiff: Quantity | None = None,
         limits: Mapping[str, Quantity] | None = None, mask: Mask | None = None,
         max_flight: Quantity | None = None, jobs: int = 1) -> Result:
    """Simulates and judges one link, as `ibisim link` does. For several choices, use Link(...).sweep()."""
    return Link(tx, rx, rate, channel, series=series, termination=termination, differential=differential,
                pattern=pattern, bits=bits, corner=corner, vdiff=vdiff,
                limits=limits).run(mask=mask, max_flight=max_flight, jobs=jobs)
