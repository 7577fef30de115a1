"""Studies, from a file or from Python values."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from derfolio._core import InputError, Job
from derfolio._files import PathLike, writable
from derfolio._settings import StudyFiles, to_toml


class Study:
    """A checked study file with its overrides. Each run reads the files anew."""

    def __init__(self, file: Path, overrides: list[str], origin: "Study | None" = None) -> None:
        self.file = file
        self.overrides = overrides
        self._origin = origin  # It may own the folder.
        self.summary: dict[str, Any] = json.loads(Job(file, overrides, None).describe())
        """As from `derfolio check --json`."""

    def with_keys(self, keys: Mapping[str, object]) -> "Study":
        """A variant, such as `study.with_keys({"study.days": 28})`."""
        return Study(self.file, self.overrides + _assignments(keys), self)

    def __repr__(self) -> str:
        return "<Study {name!r}: {days} days from {start}, {strategy}>".format(**self.summary)


def _assignments(keys: Mapping[str, object]) -> list[str]:
    return [f"{key}={to_toml(value, key)}" for key, value in keys.items()]


def load_study(file: PathLike, keys: Mapping[str, object] | None = None) -> Study:
    """Reads and checks a study file. `keys` override its own, as `--with` does."""
    return Study(Path(file).absolute(), _assignments(keys or {}))


def build_study(
    settings: Mapping[str, object], folder: PathLike | None = None, *, force: bool = False
) -> Study:
    """Makes a study of nested dicts with the keys of a study file.

    A series may be a pandas Series, and scenarios a DataFrame. With a `folder`, the study's files
    are kept there, where the command line can run them.
    """
    texts = StudyFiles(settings).texts
    place = Path(folder if folder is not None else tempfile.mkdtemp(prefix="derfolio-")).absolute()
    files = {writable(place / name, force): text for name, text in texts.items()}
    place.mkdir(parents=True, exist_ok=True)
    for file, text in files.items():
        file.write_text(text, encoding="utf-8")
    if folder is not None:
        return load_study(place / StudyFiles.STUDY)
    try:
        study = load_study(place / StudyFiles.STUDY)
    except InputError as error:
        shutil.rmtree(place)
        raise InputError(str(error).replace(f"{place}/", "")) from None
    weakref.finalize(study, shutil.rmtree, place, ignore_errors=True)
    return study
