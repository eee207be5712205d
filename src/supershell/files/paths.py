"""File names as users give them."""

import os
from pathlib import Path
from typing import TypeAlias

from supershell.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    """Check that this can name a file, and expand a leading ~."""
    try:
        name = os.fspath(path)
        if name and b"\0" not in os.fsencode(name):
            return Path(name).expanduser() if name.startswith("~/") else Path(name)
    except (TypeError, ValueError, RuntimeError):
        pass
    raise InputError(f"{path!r:.80} is not a file name: give a string or a Path.")
