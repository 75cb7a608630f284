"""Generated programs, and the checks that are run on them."""

from chfcheck.fuzzing.sources import generate as generate
from chfcheck.fuzzing.sources import programs as programs
