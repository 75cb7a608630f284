from chfcheck.checks.equivalence.pairs import read_pair
from chfcheck.checks.equivalence.search import Settings, find_context
from chfcheck.languages.loading import Source


def pair(left, right):
    return read_pair(Source("A", left), Source("B", right))


def search(left, right, **settings):
    return find_context(pair(left, right), Settings(**settings))
