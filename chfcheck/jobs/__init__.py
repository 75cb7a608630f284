"""Independent jobs, run in this process, on a pool of processes or on a Dask cluster.

A job is a module-level function and one picklable argument. Workers may not share our file
system, so the argument holds texts and not paths.
"""

from chfcheck.jobs.tickets import Ticket, WorkerLost, report_progress
from chfcheck.jobs.workers import Workers

__all__ = ["Ticket", "WorkerLost", "Workers", "report_progress"]
