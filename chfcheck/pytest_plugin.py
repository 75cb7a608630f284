"""Collects program files as tests, under `pytest --chfcheck`. Without that it does nothing.

Pytest imports this in every project that has chfcheck installed, so the rest is imported late.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from chfcheck.checks.conformance.settings import Settings

_SETTINGS: pytest.StashKey[Settings] = pytest.StashKey()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("chfcheck")
    group.addoption("--chfcheck", action="store_true", help="check program files as tests")
    group.addoption("--chfcheck-on", metavar="SIDE[,SIDE...]", help="as for `chfcheck check`")
    group.addoption(
        "--chfcheck-variant", metavar="NAME|FILE.py", help="change the rules; implies --chfcheck"
    )
    group.addoption(
        "--chfcheck-reduce", choices=("auto", "none", "private", "full"), default="auto"
    )
    group.addoption("--chfcheck-max-states", type=int, metavar="N")
    group.addoption("--chfcheck-timeout", type=float, metavar="SECONDS")
    group.addoption("--chfcheck-spot-runs", type=int, metavar="N")


def pytest_configure(config: pytest.Config) -> None:
    name = config.getoption("--chfcheck-variant")
    if name is None and not config.getoption("--chfcheck"):
        return
    from calculus.machinery.errors import InputError
    from chfcheck.checks.conformance.settings import Settings, sides_in
    from chfcheck.languages.loading import checked_variant
    from chfcheck.search.limits import Limits

    limits = Limits(
        max_states=config.getoption("--chfcheck-max-states") or Limits.max_states,
        timeout=config.getoption("--chfcheck-timeout") or Limits.timeout,
        spot_runs=config.getoption("--chfcheck-spot-runs"),
    )
    try:
        variant = None if name is None else checked_variant(name, limits)
    except InputError as error:
        raise pytest.UsageError(str(error)) from None
    try:
        on = () if (sides := config.getoption("--chfcheck-on")) is None else sides_in(sides)
    except ValueError as error:
        raise pytest.UsageError(f"--chfcheck-on: {error}") from None
    reduce = config.getoption("--chfcheck-reduce")
    config.stash[_SETTINGS] = Settings(variant=variant, reduce=reduce, limits=limits, on=on)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    settings = parent.config.stash.get(_SETTINGS, None)
    if settings is None:
        return None
    from chfcheck.languages.loading import languages_of
    from chfcheck.languages.source import suffix_of

    if suffix_of(file_path.name) not in languages_of(settings.variant):
        return None
    return ProgramFile.from_parent(parent, path=file_path)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    """The keywords of a report have the names of the file and of its folders."""
    outcome = yield
    if isinstance(item, Conformance):
        report = outcome.get_result()
        report.keywords = {_encodable(word): value for word, value in report.keywords.items()}


def _encodable(text: str) -> str:
    """A file's name need not be UTF-8, but all that pytest-xdist sends to a process must be."""
    return text.encode(errors="backslashreplace").decode()


class ProgramFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        nodeid = f"{_encodable(self.nodeid)}::conformance"
        yield Conformance.from_parent(self, name="conformance", nodeid=nodeid)


class Conformance(pytest.Item):
    """Passes where `chfcheck check` would exit with 0, so an undecided program fails."""

    def runtest(self) -> None:
        from chfcheck.checks.conformance.checking import check_all
        from chfcheck.host.jobs import Workers
        from chfcheck.languages.discovery import find_programs
        from reports.conformance.table import render

        here = Path.cwd()
        path = self.path.relative_to(here) if self.path.is_relative_to(here) else self.path
        sources = find_programs([str(path)])
        report = check_all(sources, self.config.stash[_SETTINGS], Workers(jobs=1))
        if report.unfinished:
            raise KeyboardInterrupt
        if not report.programs[0].passed:
            pytest.fail(render(report), pytrace=False)

    def reportinfo(self) -> tuple[str, int, str]:
        return _encodable(str(self.path)), 0, _encodable(self.path.name)
