"""The paper's proof, checked step by step on one program."""

from chfcheck.simulation.search import Simulation as Simulation
from chfcheck.simulation.search import sides_of as sides_of
from chfcheck.simulation.search import simulate as simulate
