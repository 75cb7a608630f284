"""The paper's proof, checked step by step on one program."""

from chfcheck.checks.simulation.search import Simulation as Simulation
from chfcheck.checks.simulation.search import Translated as Translated
from chfcheck.checks.simulation.search import simulate as simulate
