"""Errors, warnings and notes."""
import inspect
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Message:
    """A diagnostic. `text` is all of it, as the command prints it."""
    severity: Literal["note", "warning", "error"]
    file: str | None
    line: int | None
    cause: str
    text: str

    def __str__(self) -> str:
        return self.text


class _Located(Exception):
    """It has the file, line and cause of the first of its messages."""

    def __init__(self, messages: Sequence[Message] | str) -> None:
        if isinstance(messages, str):
            messages = [Message("warning" if isinstance(self, Warning) else "error", None, None, messages, messages)]
        super().__init__(messages)
        self.messages = tuple(messages)
        self.file, self.line, self.cause = messages[0].file, messages[0].line, messages[0].cause

    def __str__(self) -> str:
        return "\n".join(message.text for message in self.messages)


class Error(_Located):
    """Any failure. `file`, `line` and `cause` are those of the first error, and `messages` has them all."""


class InputError(Error, ValueError):
    """A deck, a model or an argument is wrong."""


class RunError(Error, RuntimeError):
    """The simulation could not be finished."""


class Cancelled(Error):
    """Deck.cancel() stopped it."""


class SimulationWarning(_Located, UserWarning):
    """A warning of the simulator's, with `file`, `line` and `cause`."""


def warn(message: Message | str) -> None:
    """Python lays it at the line from which this package was called."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(SimulationWarning(message if isinstance(message, str) else [message]), stacklevel=level)
