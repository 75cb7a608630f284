from chfcheck.equivalence.pairs import read_pair
from chfcheck.equivalence.search import find_context
from chfcheck.equivalence.settings import Settings
from chfcheck.loading import Source


def pair(left, right):
    return read_pair(Source("A", left), Source("B", right))


def search(left, right, **settings):
    return find_context(pair(left, right), Settings(**settings))
