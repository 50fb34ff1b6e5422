"""Reading a flow file: against pandas.read_csv, at ten times the size, and beyond the limits."""

import io
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from fishmodels._errors import InputError
from fishmodels.flows.reading import read_record

YEARS, COLUMNS = 130, 50


def flow_file(years: int, columns: int = COLUMNS, untidy: bool = False) -> bytes:
    """Made-up daily flows. An untidy file has day-first dates, blanks and Windows line ends."""
    rng = np.random.default_rng(1)
    dates = np.datetime_as_string(np.datetime64("1895-07-01") + np.arange(int(years * 365.25)))
    flows = np.char.mod("%.2f", rng.lognormal(7, 1.2, (5000, columns)))
    if untidy:
        flows[rng.random(flows.shape) < 0.02] = ""
    rows = [",".join(row) for row in flows]
    lines = ["Date," + ",".join(f"{410_000 + at}_flow" for at in range(columns))]
    for date, row in zip(dates, rng.integers(len(rows), size=len(dates)), strict=True):
        lines.append(f"{'/'.join(date.split('-')[::-1]) if untidy else date},{rows[row]}")
    return ("\r\n" if untidy else "\n").join(lines).encode()


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    best = float("inf")
    for _ in range(repeats):
        began = time.process_time()
        work()
        best = min(best, time.process_time() - began)
    return best


def _peak_growth(path: Path) -> float:
    read_record(flow_file(1), "warm.csv")
    before = psutil.Process().memory_info().rss
    read_record(path.read_bytes(), path.name)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return float(peak * (1 if sys.platform == "darwin" else 1024) - before)


def peak_bytes(pool: Callable[[], ProcessPoolExecutor], data: bytes) -> float:
    """Measured in a fresh process, because a peak cannot be reset."""
    with tempfile.TemporaryDirectory() as folder, pool() as fresh:
        path = Path(folder) / "flows.csv"
        path.write_bytes(data)
        return fresh.submit(_peak_growth, path).result()


def _pandas(data: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(data))


def _refusal(data: bytes) -> None:
    with suppress(InputError):
        read_record(data, "flows.csv")
        raise AssertionError("A file beyond the limits was read.")


def main() -> None:
    pool = partial(ProcessPoolExecutor, 1, multiprocessing.get_context("forkserver"))
    print(f"{YEARS} years of {COLUMNS} columns, as a multiple of pandas.read_csv (target: 3)")
    for label, untidy in (("tidy", False), ("day first, blanks, CRLF", True)):
        data = flow_file(YEARS, untidy=untidy)
        # In turn, so that a busy spell on the machine slows both alike.
        readers = partial(read_record, data, "flows.csv"), partial(_pandas, data)
        ours, theirs = np.min(
            [[cpu_seconds(each, 1) for each in readers] for _ in range(9)], axis=0
        )
        print(f"  {label:<26}{ours / theirs:5.2f}   ({ours:.2f} s against {theirs:.2f} s)")

    small, large = flow_file(YEARS), flow_file(10 * YEARS)
    seconds = [cpu_seconds(partial(read_record, each, "flows.csv"), 2) for each in (small, large)]
    peaks = [peak_bytes(pool, each) for each in (small, large)]
    print(f"Ten times the years ({len(large) / 2**20:.0f} MB), as a multiple (target: about 10)")
    print(f"  {'time':<26}{seconds[1] / seconds[0]:5.2f}   ({seconds[1]:.2f} s)")
    print(f"  {'peak memory':<26}{peaks[1] / peaks[0]:5.2f}   ({peaks[1] / 2**20:.0f} MB)")

    print(f"Refusal, as a multiple of reading the {YEARS}-year file")
    beyond = {
        "over 200 MB": large + large[: 60 * 2**20],
        "2,001 columns": flow_file(10, 2001),
        "over 10,000 years": small + b"\n12000-01-01,1",
    }
    for label, data in beyond.items():
        print(f"  {label:<26}{cpu_seconds(partial(_refusal, data), 2) / seconds[0]:5.2f}")


if __name__ == "__main__":
    main()
