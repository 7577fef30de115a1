"""The commands that score portfolios. docs/commands.md explains their options."""

import json
import warnings
from collections.abc import Callable, Mapping
from datetime import timedelta

from derfolio._core import Archive, InputError, Job
from derfolio._files import PathLike, writable
from derfolio._result import Outcome
from derfolio._study import Study
from derfolio._watch import Progress, watch

Sizes = Mapping[str, float]

_MOST_THREADS = 4096


class StudyWarning(UserWarning):
    """Something that limits how far a result can be trusted."""


def _assign(sizes: Sizes | None) -> list[str]:
    return [f"{name}={size}" for name, size in (sizes or {}).items()]


def _run(
    study: Study,
    work: Callable[[Job], tuple[str, Archive]],
    threads: int | None,
    progress: Progress,
) -> Outcome:
    if threads is not None and not 1 <= threads <= _MOST_THREADS:
        raise InputError(
            f"threads={threads}: expected 1 to {_MOST_THREADS}, or None for all cores."
        )
    job = Job(study.file, study.overrides, threads)
    text, archive = watch(job, lambda: work(job), progress)
    outcome = Outcome(archive, json.loads(text))
    for warning in outcome.summary["warnings"]:
        warnings.warn(warning, StudyWarning, stacklevel=3)
    return outcome


def evaluate(
    study: Study,
    sizes: Sizes | None = None,
    *,
    validate: int = 0,
    backtest: bool = False,
    fleets: bool = False,
    threads: int | None = None,
    progress: Progress = True,
) -> Outcome:
    """Scores one portfolio. A ranged size that `sizes` leaves out takes its minimum."""
    if validate < 0:
        raise InputError(f"validate={validate}: expected a number of scenarios, or 0 for none.")
    return _run(
        study,
        lambda job: job.evaluate(_assign(sizes), validate, backtest, fleets),
        threads,
        progress,
    )


def sweep(
    study: Study,
    vary: Mapping[str, tuple[float, float, float] | None],
    sizes: Sizes | None = None,
    *,
    threads: int | None = None,
    progress: Progress = True,
) -> Outcome:
    """Scores a grid. Each size or key has its (from, to, step), or None for the study's range."""
    axes = [
        name if span is None else f"{name}={':'.join(map(str, span))}"
        for name, span in vary.items()
    ]
    return _run(study, lambda job: job.sweep(axes, _assign(sizes)), threads, progress)


def optimize(
    study: Study,
    output: PathLike | None = None,
    *,
    resume: bool = False,
    force: bool = False,
    time_limit: float | timedelta | None = None,
    threads: int | None = None,
    progress: Progress = True,
) -> Outcome:
    """Searches the ranged sizes. `output` is saved after every generation, and on Ctrl-C."""
    if resume and output is None:
        raise InputError("resume=True needs the result file. Name it as output.")
    file = None if output is None else writable(output, force or resume)
    if file is not None and file.exists() and file.samefile(study.file):
        raise InputError(f"{output}: this is the study. Name another file.")
    seconds = time_limit.total_seconds() if isinstance(time_limit, timedelta) else time_limit
    if seconds is not None and not seconds > 0:
        raise InputError(f"time_limit={time_limit}: expected seconds above 0, or a timedelta.")
    return _run(study, lambda job: job.optimize(file, resume, seconds), threads, progress)
