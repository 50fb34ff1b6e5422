"""How a whole run's time and memory grow. Run on an idle machine with two CPUs or more."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from fishmodels.commands.output import print_table
from fishmodels.species import all_species
from fishmodels.species.core.annual import BURN_INS
from fishmodels.study.document import Study
from fishmodels.study.rivers import rivers_of
from fishmodels.study.running import settings_of

SPECIES = ("murray-cod", "golden-perch")
# Each comparison goes on for at least this many rounds and this many seconds.
ROUNDS, SECONDS = 9, 10
LINEAR = (0.8, 1.2)


def _run(
    key: str, replicates: int = 1000, years: int = 45, threads: int = 1
) -> Callable[[], object]:
    """One uncached scenario, burn-in included."""
    study = Study(species=key, replicates=replicates, years=years)
    setting = settings_of(study, rivers_of(study))[0]

    def run() -> object:
        BURN_INS.clear()
        return all_species()[key].simulate(setting, threads=threads)

    return run


def _best_times(*runs: Callable[[], object]) -> list[float]:
    """The runs take turns, so that a busy spell slows them all alike."""

    def seconds(run: Callable[[], object]) -> float:
        start = time.perf_counter()
        run()
        return time.perf_counter() - start

    rounds: list[list[float]] = []
    while len(rounds) < ROUNDS or sum(map(sum, rounds)) < SECONDS:
        rounds.append([seconds(run) for run in runs])
    return [min(times) for times in zip(*rounds, strict=True)]


def _bend(small: float, middle: float, large: float) -> float:
    """For times at three evenly spaced sizes: the second rise over the first. A line gives 1."""
    return (large - middle) / (middle - small)


def _peak_megabytes(key: str, replicates: int) -> float:
    _run(key, replicates, threads=2)()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def _in_a_new_process(job: Callable[[], float]) -> float:
    # Linux hands a process's peak on to what it spawns. A fork server starts each child afresh.
    with ProcessPoolExecutor(1, get_context("forkserver")) as process:
        return process.submit(job).result()


def _measure(key: str) -> list[tuple[str, float, tuple[float, float]]]:
    """What was measured, its value, and the range that meets the target."""
    all_species()[key].warm_up()
    one, two = _best_times(_run(key), _run(key, threads=2))
    by_replicates = _best_times(*(_run(key, replicates=n) for n in (500, 1500, 2500)))
    by_years = _best_times(*(_run(key, years=n) for n in (20, 120, 220)))
    usual, large = (_in_a_new_process(partial(_peak_megabytes, key, n)) for n in (1000, 10_000))
    return [
        ("Two threads' speed over one's", one / two, (1.7, float("inf"))),
        ("Time of replicates 1,501–2,500 over 501–1,500", _bend(*by_replicates), LINEAR),
        ("Time of years 121–220 over 21–120", _bend(*by_years), LINEAR),
        ("Peak MB, 1,000 replicates", usual, (0, 500)),
        ("Peak MB, 10,000 replicates", large, (0, 1000)),
    ]


def main() -> int:
    rows = [
        (key, name, f"{value:.2f}", f"{low:g} to {high:g}", "yes" if low <= value <= high else "NO")
        for key in SPECIES
        for name, value, (low, high) in _measure(key)
    ]
    print_table(["Species", "Measure", "Result", "Target", "Met"], rows)
    return int(any(row[-1] == "NO" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
