"""Long jobs: progress, cancelling, and one interface to local threads or a Dask cluster."""

from fishmodels.analysis.jobs.background import Job, start
from fishmodels.analysis.jobs.executors import Executor, Threads, executor_for
from fishmodels.analysis.jobs.turns import foreground
from fishmodels.analysis.jobs.work import Cancelled, Work

__all__ = ["Cancelled", "Executor", "Job", "Threads", "Work", "executor_for", "foreground", "start"]
