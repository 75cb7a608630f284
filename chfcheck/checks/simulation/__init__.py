"""The paper's proof, checked step by step on one program."""

from chfcheck.checks.simulation.search import Simulation as Simulation
from chfcheck.checks.simulation.search import sides_of as sides_of
from chfcheck.checks.simulation.search import simulate as simulate
