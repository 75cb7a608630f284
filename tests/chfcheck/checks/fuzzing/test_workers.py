"""`simulate`, `fuzz` and `mutate` report the same wherever their jobs run."""

import pytest

from tests.chfcheck.host.test_cluster import address as address
from tests.commands import EXAMPLES, chfcheck, without_timings
from tests.programs import LEAKY_TAKE, dying_once, saved, with_a_hook

pytestmark = pytest.mark.usefixtures("scratch")

COMMANDS = {
    "simulate": ["simulate", EXAMPLES / "one_token.chf", EXAMPLES / "put_last.chf"],
    "fuzz": ["fuzz", "--count", 6],
    "mutate": ["mutate", "--count", 4],
}
for_each_command = pytest.mark.parametrize("name", COMMANDS)


@pytest.fixture(params=["pool", "cluster"])
def workers(request):
    if request.param == "pool":
        return "--jobs", 2
    return "--cluster", request.getfixturevalue("address")


def there_and_here(name, variant, workers):
    command = *COMMANDS[name], "--variant", saved("v.py", variant), "--format", "json"
    results = chfcheck(*command, *workers), chfcheck(*command, "--jobs", 1)
    return [result._replace(out=without_timings(result.out)) for result in results]


@for_each_command
def test_a_failure_is_the_same(name, workers):
    there, here = there_and_here(name, LEAKY_TAKE, workers)
    assert there == here
    assert "Lemma 4.5" in there.out


@for_each_command
def test_a_variant_that_raises_is_blamed_at_its_line(name, workers):
    there, here = there_and_here(name, with_a_hook("1 // 0"), workers)
    assert there == here
    assert (there.code, there.err[:9]) == (2, "v.py:8:5:")


@for_each_command
def test_a_worker_that_dies_costs_no_result(name, workers, scratch):
    there, here = there_and_here(name, dying_once(scratch / "died"), workers)
    assert (scratch / "died").exists()
    assert there == here
