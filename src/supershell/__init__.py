"""Statistics of interacting bound electrons in hot plasmas.

The names in ``__all__`` are the public interface; the subpackages are private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from supershell._version import __version__
from supershell.errors import ConvergenceError, InputError, SupershellError, SupershellWarning

if TYPE_CHECKING:
    from supershell.model.ensemble import Ensemble
    from supershell.model.model import Model

__all__ = [
    "ConvergenceError",
    "Ensemble",
    "InputError",
    "Model",
    "SupershellError",
    "SupershellWarning",
    "__version__",
]

# Loaded on first use, so that importing the package and asking for --help are instant.
_HOMES = {
    "Ensemble": "model.ensemble",
    "Model": "model.model",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'supershell' has no attribute {name!r}")
    return getattr(_import_module(f"supershell.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
