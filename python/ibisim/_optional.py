"""pandas and scikit-rf are imported only by what needs them."""
import importlib
from types import ModuleType


def optional_module(name: str, package: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        raise ModuleNotFoundError(f"this needs {package}: pip install {package}", name=name) from None
