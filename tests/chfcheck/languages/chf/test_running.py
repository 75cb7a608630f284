import pytest

from calculus.processes import Module, Process
from calculus.typecheck.inference import check_module
from chfcheck.checks.fuzzing import generate
from chfcheck.languages.chf.execution import Execution
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import outputs_of
from tests.searching import on_both_sides, semantics_of


def turns(execution, most=400):
    """Leaves out the steps that copy a variable, of which tidying saves some."""
    taken = []
    for step in execution:
        if step.rule not in ("cp", "enter", "update"):
            taken.append((step.thread, step.rule, step.output))
        if len(taken) == most:
            break
    return taken


@on_both_sides
@pytest.mark.parametrize("scheduler", ["round-robin", "random"])
def test_a_run_does_only_what_the_search_found_and_tidying_changes_nothing(side, scheduler):
    successes = 0
    for number in range(60):
        semantics = ChfProgram(generate(7, number)).semantics(side)
        found = search(semantics, "full", Limits(max_states=30))
        tidy, plain = (Execution(semantics, scheduler, number, plain) for plain in (False, True))
        taken = turns(tidy)
        # A tidy state is smaller, so a loop may be proved sooner.
        assert taken == turns(plain, len(taken) if tidy.outcome == "loops" else 400)
        if tidy.outcome == "success" and found.complete:
            successes += 1
            assert "".join(text for _, _, text in taken) in outputs_of(found, Limits())
        elif tidy.outcome in ("stuck", "loops"):
            assert found.should is not True
    assert successes > 20


@on_both_sides
def test_every_state_of_a_run_has_the_type_of_the_program(side):
    checked = 0
    for number in range(60):
        module = generate(8, number)
        expected = check_module(module)["main"]
        semantics = ChfProgram(module).semantics(side)
        execution = Execution(semantics, "random", number, plain=True)
        for _ in zip(range(40), execution, strict=False):
            process = Process(semantics.process(execution.state().components).components)
            found = check_module(Module(process, module.declarations))["main"]
            # A step may drop what fixed a part of the type, which then defaults to ().
            assert generalises(found, expected)
            checked += 1
    assert checked > 800


def generalises(found, expected):
    if found.name == "()":
        return True
    pairs = zip(found.arguments, expected.arguments, strict=False)
    return found.name == expected.name and all(generalises(*pair) for pair in pairs)


@on_both_sides
def test_memory_follows_the_live_heap(side):
    loop = "letrec go = \\n. if n == 0 then return () else go (n - 1) in go 20000"
    execution = Execution(semantics_of(loop, side), "round-robin", 0, plain=False)
    sizes = [len(execution.state().components) for n, _ in enumerate(execution) if n % 500 == 0]
    assert execution.outcome == "success"
    assert max(sizes) < 5000


@on_both_sides
def test_round_robin_is_fair_to_main(side):
    program = "letrec spin = return () >> spin in future spin >> future spin >> return ()"
    execution = Execution(semantics_of(program, side), "round-robin", 0, plain=False)
    assert len(list(execution)) < 100
    assert execution.outcome == "success"


@on_both_sides
@pytest.mark.parametrize(
    ("program", "outcome"),
    [
        ("newMVar () >>= \\x. putMVar x ()", "stuck"),
        ("letrec spin = return () >> spin in spin", "loops"),
        ("letrec x = y, y = x in x >> return ()", "loops"),
    ],
)
def test_a_run_that_cannot_finish_ends_and_says_how(side, program, outcome):
    execution = Execution(semantics_of(program, side), "round-robin", 0, plain=False)
    list(execution)
    assert execution.outcome == outcome
