"""The paper's proof, and the read-back from CIOM3, checked step by step on one program."""

from chfcheck.checks.simulation.closures import simulate_all as simulate_all
from chfcheck.checks.simulation.search import Simulation as Simulation
from chfcheck.checks.simulation.search import Translated as Translated
from chfcheck.checks.simulation.search import simulate as simulate
