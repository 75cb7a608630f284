"""The conformance report as JUnit XML: a test case for each program. Undecided is "skipped"."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reports.conformance import wording
from reports.conformance.data import ProgramReport, Report
from reports.terminal_text import printable


def render(report: Report) -> str:
    changes: dict[str, list[str]] = {}
    for change in report.changes or ():
        if change.is_certain:
            changes.setdefault(change.path, []).append(f"baseline: {change.description}")
    cases = [_case(program, changes.pop(program.path, [])) for program in report.programs]
    for path, told in changes.items():
        cases.append(_blank_case(path, 0))
        _add(cases[-1], "failure", told)
    if report.unfinished:
        cases.append(_blank_case("interrupted", 0))
        _add(cases[-1], "error", [wording.summary(report)])
    counts = {
        "name": "chfcheck",
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
        "skipped": str(sum(case.find("skipped") is not None for case in cases)),
        "time": f"{sum(float(case.attrib['time']) for case in cases):.3f}",
    }
    root = Element("testsuites", counts)
    SubElement(root, "testsuite", counts).extend(cases)
    indent(root)
    # Character references survive any console.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root).decode("ascii")}'


def _case(program: ProgramReport, changes: list[str]) -> Element:
    case = _blank_case(program.path, sum(side.seconds for side in program.sides))
    remarks = wording.remarks(program)
    verdicts = wording.verdicts_by_side(program)
    if program.error:
        _add(case, "error", remarks + changes + verdicts)
    elif program.failed or changes:
        _add(case, "failure", (remarks + changes if program.failed else changes) + verdicts)
    elif program.undecided:
        _add(case, "skipped", remarks + verdicts)
    else:
        SubElement(case, "system-out").text = _lines(verdicts + remarks)
    return case


def _blank_case(path: str, seconds: float) -> Element:
    return Element("testcase", classname="chfcheck", name=printable(path), time=f"{seconds:.3f}")


def _add(case: Element, kind: str, lines: list[str]) -> None:
    SubElement(case, kind, message=printable(lines[0])).text = _lines(lines)


def _lines(lines: list[str]) -> str:
    # XML cannot hold most control characters, not even as references.
    return "\n".join([printable(line) for line in lines])
