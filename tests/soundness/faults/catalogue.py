"""The faults. Each is a slip that a change to the search could well make."""

from dataclasses import dataclass

from chfcheck.languages.chf.reductions import private
from chfcheck.languages.chf.reductions.full import guesses, lookahead, returning, stubborn, symmetry
from chfcheck.languages.chf.reductions.full.closures import Closures
from chfcheck.languages.chf.reductions.full.data import Results
from chfcheck.languages.chf.reductions.full.eagerness import Eagerness
from chfcheck.languages.chf.reductions.full.latches import Latches
from chfcheck.languages.chf.reductions.full.lookahead import Lookahead
from chfcheck.languages.chf.reductions.full.runs import LocalRun
from chfcheck.languages.chf.reductions.full.sections import Sections
from chfcheck.languages.chf.reductions.full.space import FullSpace
from chfcheck.languages.chf.reductions.full.stubborn import StubbornSets
from chfcheck.languages.chf.reductions.full.world import World
from chfcheck.languages.chf.reductions.loops import LoopDetector
from chfcheck.search import outputs
from tests.soundness.faults.planting import Edit

SEED = 1


@dataclass(frozen=True)
class Fault:
    name: str
    area: str
    description: str
    edits: list[Edit]
    caught_at: int
    """The first program of the seed that showed it, when the table was last made.

    It is negative for a fault that only programs with exceptions can show.
    """
    way: str = "plain"
    """Which form of a program is likeliest to get a wrong answer with the default tuning."""
    level: str = "full"
    """The level at which wrong answers are looked for."""


FAULTS = [
    Fault(
        "alias-walk",
        "loops",
        "A walk along `x = y, y = z` is taken for a loop",
        [Edit(LoopDetector._has_come_round, "self._last_counted > self._checkpoint and ", "")],
        caught_at=2,
        way="padded",
    ),
    Fault(
        "blind-snapshot",
        "loops",
        "Two states count as the same if only their numbers differ",
        [
            Edit(
                LoopDetector._snapshot,
                "component and component.shape()",
                "component and [type(node) for node in component.walk()]",
            )
        ],
        caught_at=7,
        way="padded",
    ),
    Fault(
        "long-chain",
        "loops",
        "More than 64 copies in a row are taken for a cycle of variables",
        [Edit(LoopDetector.repeats, "longest_copying(self._store)", "64")],
        caught_at=2,
        way="padded",
    ),
    Fault(
        "out-of-fuel",
        "loops",
        "A local run that uses up its fuel is taken for a loop",
        [Edit(LocalRun._go_on, "self._stop(Role.BUSY)", "self._dead()")],
        caught_at=1,
        way="padded",
    ),
    Fault(
        "last-step-in-constant",
        "closures",
        "A last step that copies from a constant is never taken",
        [
            Edit(LocalRun._constants_in_use, "if role is Role.VISIBLE", "if False"),
            Edit(LocalRun._promised_step, " or not is_event(self._rules, options[0])", ""),
        ],
        caught_at=9,
    ),
    Fault(
        "any-constant",
        "closures",
        "Closures that differ only in which constant they use get one number",
        [Edit(Closures.capture, "listing.append(x)", "listing.append('constant')")],
        caught_at=24,
    ),
    Fault(
        "any-binding",
        "closures",
        "A closure's number depends on its root alone, and not on the bindings that it owns",
        [
            Edit(
                Closures.capture,
                "listing.append(flat.shape())",
                "listing.append(None if index else flat.shape())",
            )
        ],
        caught_at=1,
    ),
    Fault(
        "early-mix-up",
        "closures",
        "Early evaluation leaves a closure's names in their old order",
        [Edit(Eagerness._evaluate, "[positions[x] for x in names]", "list(range(len(names)))")],
        caught_at=274,
    ),
    Fault(
        "no-escape",
        "look-ahead",
        "A name that is put into an MVar or given to a new thread counts as unused",
        [Edit(Lookahead._following, "_escapes(change, index + 1)", "False")],
        caught_at=162,
    ),
    Fault(
        "first-alternative",
        "look-ahead",
        "Only the first alternative of a `case` on an unknown value is tried",
        [Edit(guesses._matching, "for alt in alternatives", "for alt in alternatives[:1]")],
        caught_at=526,
    ),
    Fault(
        "unknown-action",
        "look-ahead",
        "A thread that runs an unknown action is taken to use nothing after it",
        [Edit(Lookahead._following, "if not changes or any(", "if not going_on or any(")],
        caught_at=0,
    ),
    Fault(
        "one-step-back",
        "look-ahead",
        "A use is credited only to the point just before it",
        [
            Edit(
                lookahead._spread_back,
                "ends += [(before, use) for before in earlier[point]]",
                "uses |= {before: uses[before] | use for before in earlier[point]}",
            )
        ],
        caught_at=16,
    ),
    Fault(
        "unguarded-holder",
        "stubborn sets",
        "An MVar or future that holds a guarded name is not guarded",
        [Edit(StubbornSets.members, "guards.append(_guard(world, rival))", "pass")],
        caught_at=66,
    ),
    Fault(
        "unawaited-future",
        "stubborn sets",
        "A thread that waits for a future does not bring in the future's thread",
        [Edit(StubbornSets._touched, "return [], [names[closure.at]]", "return [], []")],
        caught_at=56,
    ),
    Fault(
        "only-ready-rivals",
        "stubborn sets",
        "Only threads that are at an MVar already count as rivals for it",
        [
            Edit(
                StubbornSets._rivals,
                "first_use(cells[holder][0], cells[holder][1].index(name)) & uses",
                "(cells[holder][0].at < 0 or cells[holder][1][cells[holder][0].at] == name)",
            )
        ],
        caught_at=16,
    ),
    Fault(
        "ignored-thread",
        "stubborn sets",
        "A thread may be put off for ever round a cycle",
        [Edit(FullSpace.postpones, "state in self._postponing", "False")],
        caught_at=226,
    ),
    Fault(
        "held-twins",
        "symmetry",
        "Identical threads are counted as one although their futures are held",
        [Edit(symmetry._is_anonymous, " and not world.holders[thread]", "")],
        caught_at=930,
    ),
    Fault(
        "lost-count",
        "symmetry",
        "A thread that is identical to another is dropped, and not counted",
        [Edit(symmetry.key_of, "+= 1 + copies.get(name, 0)", "+= 0")],
        caught_at=8,
    ),
    Fault(
        "lost-twin",
        "symmetry",
        "When one of three identical threads moves, another is lost",
        [
            Edit(
                World._single_out,
                "self.copies.pop(group) - 1) > 0",
                "self.copies.pop(group) - 1) > 1",
            )
        ],
        caught_at=8,
    ),
    Fault(
        "sliced-printer",
        "slicing",
        "A thread that shares no name with main is dropped although it can print",
        [Edit(symmetry._printers, "if closure.prints", "if False")],
        caught_at=1,
    ),
    Fault(
        "shallow-slice",
        "slicing",
        "Only threads that share a name with main directly are kept",
        [
            Edit(
                symmetry.key_of,
                "pending.append(used)",
                "pending += [used] * (name == MAIN)",
            )
        ],
        caught_at=16,
    ),
    Fault(
        "printing-constant",
        "outputs",
        "Output inside a constant is overlooked",
        [
            Edit(
                Closures.capture, "not self._printing_constants.isdisjoint(used_constants)", "False"
            )
        ],
        caught_at=36,
    ),
    Fault(
        "batch-after-fork",
        "outputs",
        "Main prints on in one run although it has just forked a thread",
        [Edit(LocalRun._may_print_on, " and not self._spawned", "")],
        caught_at=376,
    ),
    Fault(
        "quiet-last-step",
        "outputs",
        "Main's last operation on an MVar is taken to commute with output",
        [Edit(StubbornSets._touched, "self._is_last_step(world)", "False")],
        caught_at=1,
    ),
    Fault(
        "half-written-text",
        "outputs",
        "The automaton forgets a text that is half written where another one ends",
        [Edit(outputs.automaton, "if rest[n:]", "if rest[n:] and not arrived")],
        caught_at=18,
    ),
    Fault(
        "unopened-data",
        "data",
        "A run is remembered for all data, although it has looked at some",
        [Edit(Results.of, "list(arguments.opened)[asked:]", "list(arguments.opened)[asked + 1 :]")],
        caught_at=2,
    ),
    Fault(
        "unseen-read",
        "stubborn sets",
        "A take is taken to commute with another thread's read",
        [Edit(stubborn._guard, "else ~PUTS", "else ~(PUTS | READS)")],
        caught_at=7,
    ),
    Fault(
        "any-section",
        "sections",
        "Critical sections are taken to commute whatever they do",
        [Edit(Sections._find, "setdefault(effect,", "setdefault(0,")],
        caught_at=189,
    ),
    Fault(
        "telling-section",
        "sections",
        "A section is taken to commute although its thread uses what it took",
        [Edit(Sections._find, "content in run.names or ", "")],
        caught_at=998,
    ),
    Fault(
        "busy-after-latch",
        "latches",
        "A worker is taken to end with its report, although it goes on",
        [Edit(Latches.checked, "not has_ended or change.output", "False")],
        caught_at=92,
    ),
    Fault(
        "early-latch",
        "latches",
        "A latch is made where main takes fewer reports than there will be",
        [Edit(Latches._join, " and not owed", "")],
        caught_at=191,
    ),
    Fault(
        "one-way-round",
        "endless main",
        "Main is taken never to return if one of its alternatives loops",
        [Edit(returning._Prover.holds, "return all(", "return any(")],
        caught_at=7,
    ),
    Fault(
        "private-success",
        "private steps",
        "Main's last step counts as private",
        [Edit(private._only_quiet_step, "after.is_main and rules.is_final(after)", "False")],
        caught_at=5,
        level="private",
    ),
    Fault(
        "shallow-sharing",
        "private steps",
        "What a shared binding or MVar reaches is not marked as shared",
        [
            Edit(
                private.shared_names,
                "name not in running:",
                "name not in running and owner is None:",
            )
        ],
        caught_at=31,
        level="private",
    ),
    Fault(
        "unexposed-step",
        "throws",
        "A thread that can be thrown to runs on through its guards and its own MVars",
        [Edit(LocalRun._role_before, "self._throws and is_exposed(self._rules, event)", "False")],
        caught_at=-14,
    ),
    Fault(
        "dead-target",
        "throws",
        "A thread that loops or is stuck is taken to be beyond a throw",
        [
            Edit(
                StubbornSets._own_identity,
                "level == UNINTERRUPTIBLE",
                "level == UNINTERRUPTIBLE or closure.role is Role.STUCK",
            )
        ],
        caught_at=-221,
    ),
    Fault(
        "unguarded-identity",
        "throws",
        "A thread that can go on does not bring in those that could throw to it",
        [Edit(StubbornSets._own_identity, "level == MASKED and ", "")],
        caught_at=-14,
    ),
    Fault(
        "masked-for-good",
        "throws",
        "A masked thread is taken to be beyond a throw even while it is blocked",
        [Edit(StubbornSets._own_identity, " and is_going_on", "")],
        caught_at=-57,
    ),
    Fault(
        "ignored-future",
        "transactions",
        "A transaction that waits for a future does not bring in the future's thread",
        [Edit(StubbornSets._touched, "return touched, asked", "return touched, []")],
        caught_at=-110,
    ),
    Fault(
        "ignored-handler",
        "throws",
        "A look ahead misses what a handler would do after a throw from outside",
        [Edit(Lookahead._following, "thread.template.identity >= 0 and self._kills", "False")],
        caught_at=-57,
    ),
    Fault(
        "unseen-wait",
        "throws",
        "A take from an empty MVar counts as no use, though a masked thread can be hit there",
        [Edit(Lookahead.any_use, "if self._kills", "if False")],
        caught_at=-57,
    ),
    Fault(
        "harmless-value",
        "throws",
        "A look ahead assumes that an unknown value does not throw",
        [Edit(LocalRun.guesses, "self._throws", "False")],
        caught_at=-9,
    ),
    Fault(
        "skipped-operand",
        "throws",
        "A look ahead skips the operands after an unknown one, which may throw a name",
        [Edit(guesses._after, "operands if throws else ()", "()")],
        caught_at=-17,
    ),
    Fault(
        "first-of-many",
        "transactions",
        "A transaction conflicts only on the first MVar that it asks for",
        [Edit(StubbornSets._touched, "for x in asked if", "for x in asked[:1] if")],
        caught_at=-25,
    ),
    Fault(
        "empty-for-good",
        "transactions",
        "An operation that does not wait has no conflict on an empty MVar",
        [Edit(stubborn._can_change, "type(cell.template.root) is MVar", "False")],
        caught_at=-26,
    ),
    Fault(
        "private-target",
        "private steps",
        "The steps of a thread that can be thrown to count as private",
        [Edit(private._take_private, "is_target and is_exposed(rules, transition)", "False")],
        caught_at=-2,
        level="private",
    ),
    Fault(
        "dropped-target",
        "private steps",
        "A thread that loops is dropped although it can be thrown to",
        [Edit(private.run_privately, " and not is_target", "")],
        caught_at=-16,
        level="private",
    ),
]
