"""Python's values, as the texts that the library takes."""
import math
import numbers
import os
from collections.abc import Iterable

import numpy as np

from ._messages import InputError
from ._networks import Network

# A number in SI units, or a text as the command takes it, such as "800M".
Quantity = float | str
Path = str | os.PathLike[str]
# What a parameter may be.
Value = Quantity | os.PathLike[str] | Network


def text_of(name: str, value: object) -> str:
    if isinstance(value, (np.ndarray, np.generic)) and value.ndim == 0:
        value = value.item()
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be one number or text, not {type(value).__name__}")
    if not math.isfinite(value):
        raise InputError(f"the value for '{name}' is not finite")
    return repr(float(value))


def is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def option_text(name: str, value: object) -> str:
    """Several values have commas between them."""
    if isinstance(value, Iterable) and is_several(value):
        return ",".join(text_of(name, each) for each in value)
    return text_of(name, value)
