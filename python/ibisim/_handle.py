"""A handle of the library: its calls, with statuses as exceptions."""
import ctypes
import itertools
import threading
import weakref
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from ._library import BAD_INPUT, OK, STOPPED, decode, library
from ._messages import Cancelled, InputError, Message, RunError, warn

Argument = str | Sequence[str] | None

_SEVERITIES: list[Literal["note", "warning", "error"]] = ["note", "warning", "error"]
# A signal that another thread takes does not wake the main one, so that looks for itself.
_POLL_SECONDS = 0.05
# One step of a very large circuit may outlast this. Its thread is then left to stop by itself.
_GRACE_SECONDS = 0.3


def _encode(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"a text cannot hold a null character, as {text[:40]!r} does")
    return text.encode(errors="surrogateescape")


def _for_c(argument: Argument) -> object:
    if argument is None:
        return None
    if isinstance(argument, str):
        return _encode(argument)
    return (ctypes.c_char_p * (len(argument) + 1))(*map(_encode, argument))


class Handle:
    def __init__(self) -> None:
        self._pointer: int | None = library.ibisim_create()
        if not self._pointer:
            raise MemoryError
        # Not at exit, when a thread may still be using it.
        setattr(weakref.finalize(self, library.ibisim_destroy, self._pointer), "atexit", False)
        self.is_abandoned = False  # its last call may still be going on, so it must get no other

    def get(self, function: str) -> Any:
        return getattr(library, f"ibisim_{function}")(self._pointer)

    def each(self, function: str, *arguments: str) -> Iterator[Any]:
        """The structs that a function gives by their index."""
        for index in itertools.count():
            found = getattr(library, f"ibisim_{function}")(self._pointer, *map(_for_c, arguments), index)
            if not found:
                return
            yield found.contents

    def cancel(self) -> None:
        library.ibisim_cancel(self._pointer)

    def set(self, function: str, name: str, value: Argument) -> None:
        """Of a loaded deck, a setting can fail only for lack of memory."""
        if getattr(library, f"ibisim_{function}")(self._pointer, _for_c(name), _for_c(value)) != OK:
            raise MemoryError

    def work(self, function: str, *arguments: Argument) -> list[Message]:
        """A load or a run. Gives its warnings to Python, and returns all its messages."""
        status = self._interruptibly(getattr(library, f"ibisim_{function}"), [_for_c(each) for each in arguments])
        if status == STOPPED:
            raise Cancelled("the run was cancelled")
        messages = [Message(_SEVERITIES[found.severity], decode(found.file) if found.file else None,
                            found.line or None, decode(found.cause), decode(found.text).rstrip("\n"))
                    for found in self.each("diagnostic_at")]
        for message in messages:
            if message.severity == "warning":
                warn(message)
        if status != OK:
            errors = [message for message in messages if message.severity == "error"]
            raise (InputError if status == BAD_INPUT else RunError)(errors or "the run failed")
        return messages

    def _interruptibly(self, function: Any, arguments: list[object]) -> int:
        """Python handles signals only on its main thread, between calls. So there another thread makes the call."""
        if threading.current_thread() is not threading.main_thread():
            return int(function(self._pointer, *arguments))
        statuses: list[int] = []
        done = threading.Event()

        def call() -> None:
            try:
                statuses.append(function(self._pointer, *arguments))
            finally:
                done.set()

        try:
            threading.Thread(target=call, name="ibisim", daemon=True).start()
            while not done.wait(_POLL_SECONDS):
                pass
        except BaseException:
            self.is_abandoned = True
            self.cancel()
            done.wait(_GRACE_SECONDS)
            raise
        return statuses[0]
