"""ibisim.h, as ctypes sees it. ctypes releases the GIL in every call."""
import ctypes
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path

OK, STOPPED, BAD_INPUT, RUN_FAILED = range(4)
TEXTS = POINTER(c_char_p)


class Diagnostic(ctypes.Structure):
    _fields_ = [("severity", c_int), ("file", c_char_p), ("line", c_int), ("cause", c_char_p), ("text", c_char_p)]


class Verdict(ctypes.Structure):
    _fields_ = [("outcome", c_int), ("summary", c_char_p), ("judged", c_size_t), ("failed", c_size_t),
                ("worst", c_char_p), ("not_judged", TEXTS)]


class Check(ctypes.Structure):
    _fields_ = [("subject", c_char_p), ("name", c_char_p), ("unit", c_char_p), ("outcome", c_int),
                ("value", c_double), ("limit", c_double), ("margin", c_double), ("time", c_double),
                ("is_assumed", c_int), ("note", c_char_p)]


class Eye(ctypes.Structure):
    _fields_ = [("receiver", c_char_p), ("signal", c_char_p), ("is_open", c_int), ("height", c_double),
                ("width", c_double), ("jitter_pp", c_double), ("jitter_rms", c_double), ("bit_time", c_double),
                ("threshold", c_double), ("mask_margin", c_double), ("density", c_void_p), ("rows", c_size_t),
                ("columns", c_size_t), ("bottom", c_double), ("top", c_double)]


class Column(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("rows", c_size_t), ("numbers", c_void_p), ("texts", TEXTS)]


# Each function's result, and then its arguments.
_SIGNATURES: dict[str, list[type | None]] = {
    "version": [c_char_p],
    "create": [c_void_p],
    "destroy": [None, c_void_p],
    "load_unchecked": [c_int, c_void_p, c_char_p, c_char_p],
    "load_link": [c_int, c_void_p, TEXTS],
    "deck_text": [c_char_p, c_void_p],
    "set_text": [c_int, c_void_p, c_char_p, c_char_p],
    "set_sweep": [c_int, c_void_p, c_char_p, TEXTS],
    "set_option": [c_int, c_void_p, c_char_p, c_char_p],
    "run": [c_int, c_void_p, c_void_p, c_void_p],
    "run_sweep": [c_int, c_void_p],
    "cancel": [None, c_void_p],
    "last_verdict": [POINTER(Verdict), c_void_p],
    "check_at": [POINTER(Check), c_void_p, c_size_t],
    "eye_at": [POINTER(Eye), c_void_p, c_size_t],
    "column_at": [POINTER(Column), c_void_p, c_char_p, c_size_t],
    "diagnostic_at": [POINTER(Diagnostic), c_void_p, c_size_t],
}


def _load() -> ctypes.CDLL:
    """Only the library beside this file will do: one that the system finds could be of another release."""
    try:
        loaded = ctypes.CDLL(str(Path(__file__).with_name("libibisim.so")))
    except OSError as error:
        raise ImportError(f"ibisim cannot load its library: {error}. See Installing in docs/python.md.") from None
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(loaded, f"ibisim_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


def decode(text: bytes) -> str:
    """A file's name may hold any bytes, which must survive."""
    return text.decode(errors="surrogateescape")


library = _load()
VERSION = decode(library.ibisim_version())
