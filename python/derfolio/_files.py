"""Nothing is overwritten unless the caller says so."""

import os
from pathlib import Path

from derfolio._core import InputError

PathLike = str | os.PathLike[str]


def absolute(file: PathLike) -> Path:
    return Path(file).expanduser().absolute()


def writable(file: PathLike, force: bool) -> Path:
    path = absolute(file)
    if path.is_dir():
        raise InputError(f"{file}: this is a folder. Name a file.")
    if path.exists() and not force:
        raise InputError(f"{file}: the file exists. Name another, or overwrite it with force=True.")
    folder = next(parent for parent in path.parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{file}: {folder} is no folder that can be written to. Choose another.")
    return path
