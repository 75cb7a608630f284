"""Trying faults on the campaign's programs: does the campaign see them, and does `check`?"""

from dataclasses import dataclass, field
from functools import cache

import chfcheck
from tests.soundness.answers import answer_of, conflicts
from tests.soundness.campaign import FOR_EACH_WAY, SEARCHES, examine
from tests.soundness.cases import forms_of
from tests.soundness.faults.catalogue import Fault
from tests.soundness.faults.planting import planted

_STATES_OF_A_CHECK = 2000
_PROGRAMS_BEFORE_A_MISS = 5000


@dataclass
class Trial:
    fault: Fault
    caught_at: int | None = None
    wrong: list[int] = field(default_factory=list)
    """The programs that get a wrong answer with the default tuning."""


def trials_of(faults, seed, count, most_wrong):
    """Goes through the programs once, so that all faults share the unfaulted answers."""
    trials = [Trial(fault) for fault in faults]
    for throws in (False, True):
        _try(
            [t for t in trials if (t.fault.caught_at < 0) == throws],
            seed,
            count,
            most_wrong,
            throws,
        )
    return trials


def _try(trials, seed, count, most_wrong, throws):
    for index in range(max(count, _PROGRAMS_BEFORE_A_MISS)):
        uncaught = [trial for trial in trials if trial.caught_at is None]
        wanting = [t for t in trials if len(t.wrong) < most_wrong and index < count]
        if not uncaught and not wanting:
            break
        case = _Case(seed, number := ~index if throws else index)
        for trial in uncaught:
            if case.shows(trial.fault):
                trial.caught_at = number
        for trial in wanting:
            if case.is_answered_wrongly(trial.fault):
                trial.wrong.append(number)


def is_caught(fault, seed, number):
    """By the campaign itself, which knows no unfaulted answer."""
    with planted(fault.edits):
        return bool(examine(seed, number).differences)


def is_flagged(fault, seed, number, spot_runs=None):
    """Whether `check` would end with exit 70."""
    form = forms_of(seed, number)[fault.way]
    program = chfcheck.load(f"program.{form.suffix}", text=form.text)
    with planted(fault.edits):
        report = chfcheck.check(
            program, reduce=fault.level, max_states=_STATES_OF_A_CHECK, spot_runs=spot_runs
        )
    return bool(report.error and report.error.is_bug)


class _Case:
    def __init__(self, seed, number):
        self._seed, self._number, self._forms = seed, number, forms_of(seed, number)
        self._truth = cache(self._answer)

    def shows(self, fault):
        """The whole campaign is dear, so it is run only where the fault changes something."""
        searches = [search for search in SEARCHES if search.level == fault.level]
        suspect = any(self._is_amiss(fault, search) for search in searches)
        return suspect and is_caught(fault, self._seed, self._number)

    def is_answered_wrongly(self, fault):
        for search in SEARCHES:
            if (search.way, search.level) == (fault.way, fault.level):
                answer = self._faulty(fault, search, replays=False)
                if answer and any(conflicts(self._truth(search), answer)):
                    return True
        return False

    def _is_amiss(self, fault, search):
        answer = self._faulty(fault, search, replays=True)
        return not answer or answer.bad_replays or any(conflicts(self._truth(search), answer))

    def _faulty(self, fault, search, replays):
        """None after a crash, which is no answer."""
        with planted(fault.edits):
            try:
                return self._answer(search, replays)
            except Exception:
                return None

    def _answer(self, search, replays=False):
        side, way, level = search
        return answer_of(self._forms[way], side, level, FOR_EACH_WAY[way], replays)
