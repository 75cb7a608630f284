"""The paper as printed, on the examples."""

from tests.commands import EXAMPLES, check, chfcheck, verdicts

PROGRAMS = sorted(EXAMPLES.glob("*.chf"))


def simulated(variant, *programs):
    options = "--variant", variant, "--max-states", 100, "--jobs", 1, "--format", "json"
    return chfcheck("simulate", *programs, *options).json["programs"]


def test_sigma_as_printed_agrees_and_keeps_the_lemmas():
    assert check(*PROGRAMS, "--variant", "sigma-as-printed")[0] == 0
    statuses = {program["status"] for program in simulated("sigma-as-printed", *PROGRAMS)}
    assert statuses == {"holds", "unknown"}


def test_sigma_as_printed_names_a_variable():
    def simplified(*options):
        return chfcheck("translate", "-", "--to", "simplified", *options, stdin="return ()").out

    assert "letrec" in simplified("--variant", "sigma-as-printed")
    assert "letrec" not in simplified()


def test_only_simulate_catches_enter_before_update():
    assert check(*PROGRAMS, "--variant", "enter-before-update")[0] == 0
    [program] = simulated("enter-before-update", EXAMPLES / "report_example.chf")
    assert program["violation"]["claim"] == "Lemma 4.5"


def test_if_unit_is_no_atom_the_machine_never_finishes_with_a_put():
    code, [program] = check(EXAMPLES / "put_last.chf", "--variant", "unit-not-atom")
    assert (code, program["status"]) == (1, "disagree")
    assert verdicts(program) == [(True, True), (False, False)]
