"""Independent jobs, run in this process, on a pool of processes or on a Dask cluster.

A job is a module-level function and one picklable argument. Workers may not share our file
system, so the argument holds texts and not paths.
"""

from chfcheck.host.jobs.tickets import Ticket as Ticket
from chfcheck.host.jobs.tickets import WorkerLost as WorkerLost
from chfcheck.host.jobs.tickets import report_progress as report_progress
from chfcheck.host.jobs.workers import Workers as Workers
