"""Generated programs, and the checks that are run on them."""

from chfcheck.checks.fuzzing.programs import generate as generate
from chfcheck.checks.fuzzing.programs import programs as programs
