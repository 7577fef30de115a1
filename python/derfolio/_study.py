"""Studies, from a file or from Python values."""

import json
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from derfolio._core import InputError, Job
from derfolio._files import PathLike, absolute, writable
from derfolio._settings import StudyFiles, assignments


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
        return Study(self.file, self.overrides + assignments(keys), self)

    def __deepcopy__(self, memo: object) -> "Study":
        return self.with_keys({})  # It keeps a temporary folder alive.

    def __repr__(self) -> str:
        return "<Study {name!r}: {days} days from {start}, {strategy}>".format(**self.summary)


def load_study(file: PathLike, keys: Mapping[str, object] | None = None) -> Study:
    """Reads and checks a study file. `keys` override its own, as `--with` does."""
    return Study(absolute(file), assignments(keys or {}))


def build_study(
    settings: Mapping[str, object], folder: PathLike | None = None, *, force: bool = False
) -> Study:
    """Makes a study of nested dicts with the keys of a study file.

    A series may be a pandas Series, and scenarios a DataFrame. With a `folder`, the study's files
    are kept there, where the command line can run them.
    """
    files = StudyFiles(settings)
    temporary = Path(tempfile.mkdtemp(prefix="derfolio-"))
    try:
        study = _write_and_load(files.texts, temporary, force)
    except InputError as error:
        shutil.rmtree(temporary)
        message = str(error).replace(f"{temporary}/", "")
        raise InputError(files.in_users_words(message)) from None
    weakref.finalize(study, shutil.rmtree, temporary, ignore_errors=True)
    # Only a study that has passed goes into the user's folder.
    return study if folder is None else _write_and_load(files.texts, absolute(folder), force)


def _write_and_load(texts: Mapping[str, str], folder: Path, force: bool) -> Study:
    files = {writable(folder / name, force): text for name, text in texts.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in files.items():
        file.write_text(text, encoding="utf-8")
    return load_study(folder / StudyFiles.STUDY)
