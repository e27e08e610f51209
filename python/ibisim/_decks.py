"""Decks, and running them."""
import os
import re
import threading
from collections.abc import Iterable, Mapping, Sequence

from ._handle import Argument, Handle
from ._library import decode
from ._messages import InputError, Message, warn
from ._networks import NetworkFiles, is_network
from ._results import Result, Sweep, read_result, read_sweep
from ._values import Path, Quantity, Value, is_several, option_text, text_of

Parameters = Mapping[str, Value]
Axes = Mapping[str, Iterable[Value]]
Mask = str | Sequence[Quantity]

# A name such as V1, or a node 0 among the next two words, and then more.
_ELEMENT = re.compile(r"[ \t]*(?:[a-z]\d+ +\w+ +\w+ +[^a-z\s]|[a-z]\w* +(?:0 +\w+|\w+ +0) +\S)", re.IGNORECASE)


def _completed(text: str) -> str:
    """A text cannot have been cut short, as a file can. But its author may have forgotten the title."""
    if _ELEMENT.match(text):
        warn(f"the first line of a deck is its title, so this has no effect: {text.splitlines()[0].strip()}")
    return text if re.search(r"^[ \t]*\.end\b", text, re.IGNORECASE | re.MULTILINE) else text + "\n.end\n"


class Deck:
    """A deck that is read once and run many times. Its files and fitted models are kept between runs.

    `deck` is a path, or else a text of several lines, of which the first is the title. A text needs no .end, and
    its files are found from the working folder. Runs of one Deck take turns, so give each thread its own.
    """

    def __init__(self, deck: Path) -> None:
        if not isinstance(deck, (str, os.PathLike)):
            raise TypeError(f"a deck is a path or a text, not {type(deck).__name__}")
        self._files = NetworkFiles()
        if isinstance(deck, str) and "\n" in deck:
            self._start("load_unchecked", "(deck)", _completed(deck))
        else:
            self._start("load_unchecked", os.fsdecode(deck), None)

    def _start(self, loader: str, *arguments: Argument) -> None:
        self._loader, self._arguments = loader, arguments
        self._lock = threading.Lock()
        self._handle = Handle()
        self._load()
        self.text = decode(self._handle.get("deck_text"))

    def _load(self) -> None:
        self._parameters_set: list[str] = []
        self._messages = self._handle.work(self._loader, *self._arguments)

    def _text_of(self, name: str, value: object) -> str:
        return self._files.path(value) if is_network(value) else text_of(name, value)

    def _work(self, function: str, params: Parameters | None, axes: Mapping[str, list[str]],
              options: Mapping[str, object], *arguments: Argument) -> list[Message]:
        """With the lock held. No setting of an earlier run remains."""
        if self._handle.is_abandoned:
            self._handle = Handle()
        if self._handle.get("deck_text") is None:
            self._load()
        while self._parameters_set:
            self._handle.set("set_text", self._parameters_set.pop(), None)
        values = {name: self._text_of(name, value) for name, value in (params or {}).items()}
        for name, value in [*values.items(), *axes.items()]:
            if name.lower() in self._parameters_set:
                raise InputError(f"the parameter '{name}' is given twice")
            self._handle.set("set_text" if isinstance(value, str) else "set_sweep", name, value)
            self._parameters_set.append(name.lower())
        for name, option in options.items():
            self._handle.set("set_option", name, None if option is None else option_text(name, option))
        return self._messages + self._handle.work(function, *arguments)

    def _axes(self, over: Axes | None) -> tuple[dict[str, list[str]], dict[str, str]]:
        """Also gives the names of the networks among them, by their files."""
        axes: dict[str, list[str]] = {}
        labels = {}
        for name, values in (over or {}).items():
            if not is_several(values) or is_network(values):
                raise TypeError(f"the sweep of {name} needs a list of values; one value belongs in params")
            axes[name] = []
            for value in values:
                axes[name].append(self._text_of(name, value))
                if is_network(value):
                    labels[axes[name][-1]] = getattr(value, "name", None) or f"network {len(axes[name])}"
        return axes, labels

    def run(self, params: Parameters | None = None, corner: str | None = None, *, eyes: bool = False,
            rate: Quantity | None = None, threshold: Quantity | None = None, mask: Mask | None = None,
            max_flight: Quantity | None = None, point: int | None = None, waveforms: bool = True,
            jobs: int = 1) -> Result:
        """Simulates and judges it, as `ibisim run --check` does.

        params      values for top-level .param statements: numbers, expressions, strings, paths or networks
        corner      "typ", "min", "max", "fast" or "slow", for every buffer
        eyes        also judge each receiver's eye; `rate`, `threshold` and `mask` shape it, and imply this
        max_flight  a limit for flight times
        point       which point of the deck's own sweep, from 1
        waveforms   False keeps none, so that memory does not grow with the run
        jobs        how many threads the run may use
        """
        options = _options(corner, eyes, rate, threshold, mask, max_flight, jobs, point, waveforms)
        with self._lock:
            messages = self._work("run", params, {}, options, None, None)
            return read_result(self._handle, messages)

    def sweep(self, over: Axes | None = None, params: Parameters | None = None, corner: str | None = None, *,
              eyes: bool = False, rate: Quantity | None = None, threshold: Quantity | None = None,
              mask: Mask | None = None, max_flight: Quantity | None = None, jobs: int = 1) -> Sweep:
        """Runs every point of the deck's own sweep, at every combination of the values in `over`.

        `corner` may also be "all", and `jobs` is how many points run at once. The rest are as in run().
        """
        options = _options(corner, eyes, rate, threshold, mask, max_flight, jobs, None, False)
        with self._lock:
            axes, labels = self._axes(over)
            messages = self._work("run_sweep", params, axes, options)
            return read_sweep(self._handle, messages, labels)

    def cancel(self) -> None:
        """From any thread: makes the run that is under way, or else the next one, raise Cancelled."""
        self._handle.cancel()


def _options(corner: str | None, eyes: bool, rate: Quantity | None, threshold: Quantity | None, mask: Mask | None,
             max_flight: Quantity | None, jobs: int, point: int | None, waveforms: bool) -> dict[str, object]:
    return {"corner": corner, "eyes": "yes" if eyes else None, "rate": rate, "threshold": threshold, "mask": mask,
            "check": "yes", "max-flight": max_flight, "jobs": jobs, "point": point,
            "waveforms": "yes" if waveforms else None}


def _as_deck(deck: Path | Deck) -> Deck:
    return deck if isinstance(deck, Deck) else Deck(deck)


def run(deck: Path | Deck, params: Parameters | None = None, corner: str | None = None, *, eyes: bool = False,
        rate: Quantity | None = None, threshold: Quantity | None = None, mask: Mask | None = None,
        max_flight: Quantity | None = None, point: int | None = None, waveforms: bool = True,
        jobs: int = 1) -> Result:
    """Simulates and judges a deck, given as a path or as its text. See Deck.run()."""
    return _as_deck(deck).run(params, corner, eyes=eyes, rate=rate, threshold=threshold, mask=mask,
                              max_flight=max_flight, point=point, waveforms=waveforms, jobs=jobs)


def sweep(deck: Path | Deck, over: Axes | None = None, params: Parameters | None = None, corner: str | None = None, *,
          eyes: bool = False, rate: Quantity | None = None, threshold: Quantity | None = None,
          mask: Mask | None = None, max_flight: Quantity | None = None, jobs: int = 1) -> Sweep:
    """Runs every point of a deck or a Link, at every combination of the values in `over`. See Deck.sweep()."""
    return _as_deck(deck).sweep(over, params, corner, eyes=eyes, rate=rate, threshold=threshold, mask=mask,
                                max_flight=max_flight, jobs=jobs)
