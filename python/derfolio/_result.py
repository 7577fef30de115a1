"""Results as DataFrames."""

import io
from collections import defaultdict
from functools import cached_property
from typing import Any

import pandas as pd

from derfolio._core import Archive, read_result
from derfolio._files import PathLike, absolute, writable

_COUNTS = ("row", "year", "scenario")
_INDEXES = {
    "evaluations": ["row"],
    "front": ["row"],
    "recommendation": ["verdict", "basis"],
    "candidates": ["row"],
    "cash_flows": ["case", "year"],
    "operation": ["case", "figure"],
    "bids": ["time"],
    "schedules": ["scenario", "time"],
}
# Older versions of pandas misread the last digit unless they are asked not to.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_ALL_DIGITS: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def _frame(name: str, text: str) -> pd.DataFrame:
    index = _INDEXES.get(name, ["name"])
    # Left to itself, pandas would read a quantity that happens to be whole as an integer.
    types: dict[str, type] = {key: int if key in _COUNTS else str for key in index}
    if name == "operation":
        types["unit"] = str
    frame: pd.DataFrame = pd.read_csv(
        io.StringIO(text),
        dtype=defaultdict(lambda: float, types),
        keep_default_na=False,
        na_values=[""],
        **_ALL_DIGITS,
    )
    if "time" in index:
        frame["time"] = pd.to_datetime(frame["time"], utc=True)
    return frame.set_index(index)


class Result:
    """What a result file holds."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Those of `derfolio export`, such as "evaluations", "front" and "schedules"."""
        texts = {file.removesuffix(".csv"): text for file, text in self._archive.tables()}
        return {name: _frame(name, text) for name, text in texts.items()}

    def save(self, file: PathLike, *, force: bool = False) -> None:
        """Writes the result as HDF5."""
        self._archive.write(writable(file, force))

    def save_report(self, file: PathLike, *, force: bool = False) -> None:
        """Writes the report as one HTML page."""
        path = writable(file, force)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(self._archive.report(), encoding="utf-8")


class Outcome(Result):
    """The result of a run in this process."""

    def __init__(self, archive: Archive, summary: dict[str, Any]) -> None:
        super().__init__(archive)
        self.summary = summary
        """What the command prints with `--json`."""

    @property
    def recommendation(self) -> dict[str, Any] | None:
        """What to add, and whether it pays. Only a search that was not cut short has one."""
        found: dict[str, Any] | None = self.summary.get("recommendation")
        return found


def open_result(file: PathLike) -> Result:
    """Reads a result file of this or any earlier release."""
    return Result(read_result(absolute(file)))
