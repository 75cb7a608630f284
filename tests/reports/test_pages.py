"""The trace page, the conformance page and what a notebook shows, in Chromium."""

import shlex
from dataclasses import replace

import pytest
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import expect, sync_playwright

from chfcheck import check, load
from reports.conformance import html as report_page
from reports.conformance.data import Change, Problem, Report
from reports.terminal_text import printable
from tests import programs
from tests.commands import EXAMPLES, chfcheck, environment
from tests.reports.awkward import PATH, TEXT, awkward_trace
from tests.tools import require
from tests.tracing import example, traced


@pytest.fixture(scope="module")
def browser():
    chromium = require("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page. It must log nothing, and ask for nothing but itself."""
    page, path = browser.new_page(viewport={"width": 1280, "height": 720}), tmp_path / "page.html"
    noise = []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(str(error)))
    page.on("request", lambda request: request.url == path.as_uri() or noise.append(request.url))

    def opened(html, address=""):
        path.write_text(html, "utf-8")
        page.goto(path.as_uri() + address)
        if page.locator("main > .viewer").count():
            expect(slot(page, "position").first).to_contain_text("Step", timeout=60_000)
        return page

    yield opened
    page.close()
    assert noise == []


@pytest.fixture(scope="module")
def philosophers():
    return example("two_philosophers.chf", to="doom")


def slot(page, name):
    return page.locator(f"[data-slot={name}]")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def choose(page, *texts):
    for text in texts:
        slot(page, "options").get_by_role("button", name=text).click()


def test_keys_and_buttons_step_forwards_and_back(show, philosophers):
    page, (run,) = show(philosophers.render("html")), philosophers.runs
    expect(slot(page, "rule")).to_contain_text("y ⇐ M[newMVar e]")
    expect(slot(page, "state")).to_contain_text("main ⇐ ⟦newMVar ()⟧")
    press(page, "ArrowRight")
    expect(page.locator(".mvar .changed")).to_have_text("left m ()")
    page.get_by_role("button", name="Step forward").click()
    expect(slot(page, "rule")).to_contain_text("main steps by (lbeta)")
    press(page, "ArrowLeft", "ArrowLeft", "ArrowLeft")
    expect(slot(page, "position")).to_have_text(f"Step 0 of {len(run.steps)}")
    press(page, "PageDown", "PageDown")
    expect(page.locator(".now")).to_contain_text("forks b")
    page.locator("tr.fatal").click()
    expect(slot(page, "outlook")).to_have_text("success is out of reach")
    lit = page.locator(".light").get_attribute("transform")
    assert page.locator(".graph .doomed").get_attribute("transform") == lit
    press(page, "ArrowLeft")
    expect(slot(page, "outlook")).to_have_text("success is within reach, and so is doom")


def test_a_student_sees_which_choice_was_fatal_and_can_do_better(show, philosophers):
    page = show(philosophers.render("html"))
    choose(page, "main forks a", "main forks b", "a takes left")
    expect(slot(page, "verdict")).to_be_empty()
    choose(page, "b takes right")
    expect(slot(page, "verdict")).to_contain_text("That choice was fatal: b takes right.")
    expect(slot(page, "verdict")).to_contain_text("instead, a takes right")
    expect(slot(page, "options").locator(":enabled")).to_have_count(0)
    press(page, "ArrowLeft")
    choose(page, "a takes right")
    expect(slot(page, "outlook")).to_contain_text("whatever happens")
    press(page, *"1" * 12)
    expect(slot(page, "verdict")).to_have_text("The program has finished.")
    press(page, "Escape")
    expect(slot(page, "position")).to_contain_text("Step 0")


def test_five_philosophers_can_be_stepped_and_steered(show):
    trace = traced(programs.philosophers(5), to="doom")
    crossings = trace.runs[0].choices().crossings
    # With k of the five forked, any of those may hold a fork. All five holding one is doom.
    assert sum(each.outlook == "at-risk" and each.whole for each in crossings) == 2**6 - 2
    assert all(each.options or each.outlook == "successful" for each in crossings)
    page = show(trace.render("html"))
    press(page, "End")
    lit = page.locator(".light").get_attribute("transform")
    assert page.locator(".graph .doomed").get_attribute("transform") == lit
    press(page, "Home", *"11111")
    expect(page.locator(".graph .choice")).to_have_count(5)
    choose(page, "p4 takes f4", "p2 takes f2", "p0 takes f0", "p1 takes f1", "p3 takes f3")
    expect(slot(page, "verdict")).to_contain_text("That choice was fatal: p3 takes f3.")
    expect(slot(page, "verdict")).to_contain_text("instead, p2 takes f3")
    expect(page.locator(".graph .fold").last).to_contain_text("p2 takes f3")
    assert page.locator(".graph .shape").count() < 30
    press(page, "ArrowLeft")
    choose(page, "p2 takes f3")
    expect(slot(page, "outlook")).to_contain_text("whatever happens")
    press(page, *"1" * 21)
    expect(slot(page, "verdict")).to_have_text("The program has finished.")


def test_a_page_that_holds_few_choices_says_so_and_claims_no_deadlock(show, monkeypatch):
    monkeypatch.setattr("chfcheck.explain.traces.neighbourhood._POINTS_OF_A_WHOLE_GRAPH", 1)
    monkeypatch.setattr("chfcheck.explain.traces.neighbourhood._POINTS_NEAR_A_RUN", 2)
    page = show(example("two_philosophers.chf", to="doom").render("html"))
    press(page, "PageDown")
    expect(slot(page, "options")).to_have_text("The page holds no choices for this state.")
    expect(slot(page, "verdict")).to_be_empty()
    press(page, "End")
    expect(slot(page, "outlook")).to_have_text("success is out of reach")


def test_the_machine_shows_its_stacks_beside_the_calculus(show):
    page = show(example("one_token.chf", on="both").render("html"), "#step=3")
    expect(page.locator(".state .frame")).to_have_text(["#heap(t)", "#>>=(t'1)"])
    expect(slot(page, "rule")).to_contain_text("main steps by (update)")
    expect(slot(page, "rule")).to_contain_text("through ρ: (cpcx)")


def test_the_source_shows_each_threads_place(show):
    page = show(example("haskell/Bank.hs", to="doom").render("html"))
    press(page, "End")
    (line,) = page.locator(".source > :has(.here)").all_inner_texts()
    assert "takeMVar to" in line
    assert "main, thread 1" in line


def test_library_calls_unfold(show):
    program = "import Control.Concurrent\nmain = newChan >>= \\c -> writeChan c ()\n"
    page = show(traced(program, "Main.hs").render("html"))
    expect(page.locator(".event")).to_have_text(["calls writeChan c ()", "finishes"])
    page.get_by_label("unfold library calls").check()
    expect(page.locator(".event")).to_contain_text(["takes", "puts", "puts", "finishes"])


def test_graph_reduction_is_drawn(show):
    page = show(traced("(\\x. x) (\\y. y)", "program.cgr").render("html"), "#step=1")
    expect(page.locator(".vertex")).to_have_count(3)
    expect(page.locator(".pointer")).to_have_count(2)


def test_users_text_stays_text(show):
    trace = awkward_trace()
    page = show(trace.render("html"))
    press(page, "End")
    assert page.locator("h1").text_content() == printable(PATH)
    assert page.locator(".source code").all_text_contents() == TEXT.splitlines()
    assert page.locator(".event").all_text_contents() == [row.text for row in trace.runs[0].rows]
    expect(slot(page, "output")).to_contain_text("</script><!--<i>")
    expect(page.locator("img, #x")).to_have_count(0)


def test_it_follows_the_theme_and_fits_a_phone(show, philosophers):
    page = show(philosophers.render("html"))

    def is_dark():
        colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(colour[4:].split(",")[0]) < 128

    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.get_by_role("button", name="Light or dark").click()
    assert not is_dark()
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_long_trace_is_small_and_a_step_draws_little(show):
    program = "letrec say = \\n. if n < 420 then putStr (show n) >> say (n + 1) else return ()"
    trace = traced(f"{program} in say 0", reduce="private")
    length, html = len(trace.runs[0].steps), trace.render("html")
    assert length >= 5000
    assert len(html.encode()) < 2_000_000
    page = show(html, "#step=2500")
    expect(slot(page, "position")).to_have_text(f"Step 2500 of {length}")
    assert page.locator(".lanes tr").count() < 100
    press(page, "End")
    expect(slot(page, "output")).to_contain_text("418419")


def test_the_report_has_a_trace_behind_each_failure(show, tmp_path):
    (tmp_path / "hopeful.chf").write_text("-- expect: may, should\nletrec x = x in x")
    (tmp_path / "gloomy.chf").write_text("-- expect: not may\nreturn ()")
    paths = [EXAMPLES / "hello.chf", EXAMPLES / "one_token.chf", *sorted(tmp_path.glob("*.chf"))]
    result = chfcheck("check", *paths, "--variant", "tmvar-stays-full", "--format", "html")
    assert result.code == 1
    page = show(result.out)
    expect(page.locator(".report .status")).to_contain_text(["✗ disagree", "✗", "✗", "✓"])
    links = page.get_by_role("link", name="trace").all()
    titles = ["to doom, on the machine", "to success", "to doom"]
    for link, details, title in zip(links, page.locator("details").all(), titles, strict=True):
        link.click()
        expect(details.locator("h2").first).to_contain_text(title)
        expect(slot(details, "position").first).to_contain_text("Step 0")
    page.locator("details h2").first.click()
    press(page, "End")
    expect(slot(page, "outlook").first).to_have_text("success is out of reach")


def test_a_report_of_500_programs_has_its_failures_first_and_can_be_filtered(show):
    passed = check(load("p.chf", text=programs.ONE_TOKEN))
    many = [replace(passed, path=f"{'folder/' * 30}{n}.chf") for n in range(500)]
    many[100] = replace(many[100], status="unknown")
    many[200] = replace(many[200], status="error", sides=(), error=Problem("<b>no</b>", "200.chf"))
    many[400] = replace(many[400], status="disagree")
    changes = (Change(many[499].path, "changed", "the outputs have changed"),)
    page = show(report_page.render(Report(programs=tuple(many), changes=changes), {}))
    expect(page.locator("dt:text-is('should') + dd")).to_contain_text("main can still finish")
    statuses = page.locator(".status:visible")
    first = ["✗ disagree", "✗ agree, changed", "✗ error", "? unknown"]
    assert statuses.all_inner_texts() == first + ["✓ agree"] * 496
    expect(statuses.first).to_be_in_viewport(ratio=1)
    page.get_by_role("searchbox").press_sequentially("/123.")
    expect(statuses).to_have_count(1)
    expect(page.locator("h2:visible")).to_contain_text(["baseline", "Passed"])
    expect(page.locator(".finder")).to_have_text("1 of 500")
    page.get_by_role("searchbox").fill("<b>no")
    expect(statuses).to_have_text(["✗ error"])


@pytest.mark.parametrize(
    ("bound", "most"), [("_MOST_BYTES_OF_TRACES", 1), ("_MOST_TRACES_WITHOUT_A_FAILURE", 0)]
)
def test_failures_get_the_room_for_traces_and_others_a_command(
    show, scratch, monkeypatch, bound, most
):
    monkeypatch.setattr(f"chfcheck.explain.report_page.{bound}", most)
    passed = programs.saved("a b.chf", programs.ONE_TOKEN)
    failed = programs.saved("z1.chf", f"-- expect: should\n{programs.ONE_TOKEN}")
    page = show(chfcheck("check", passed, failed, "--format", "html", "--jobs", 1).out)
    for link in page.get_by_role("link", name="trace").all():
        link.click()
    expect(page.locator("details:has(.position:not(:empty)) summary")).to_contain_text(["z1.chf"])
    command = page.locator("details .message").inner_text().split(": chfcheck ")[1]
    assert (chfcheck(*shlex.split(command)).code, (scratch / "trace.html").exists()) == (0, True)
    # The keys are the field's while it is in use, and not the open trace's.
    page.get_by_role("searchbox").press_sequentially("z1")
    expect(page.get_by_role("searchbox")).to_have_value("z1")
    expect(page.locator("details:visible")).to_have_count(1)


def displayed_by_a_kernel(folder, *cells):
    """What each cell's value is shown as, by media type."""
    env = environment(IPYTHONDIR=str(folder))
    manager, client = start_new_kernel(env=env, cwd=folder, startup_timeout=300)
    messages = []
    try:
        for cell in cells:
            reply = client.execute_interactive(cell, output_hook=messages.append, timeout=300)
            assert reply["content"]["status"] == "ok", reply["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert "error" not in [message["msg_type"] for message in messages]
    return [m["content"]["data"] for m in messages if m["msg_type"] == "execute_result"]


def test_a_notebook_shows_a_table_and_steppers(show, tmp_path):
    text = f'putStr "</iframe><i>&lt;" >> {programs.ONE_TOKEN}'
    table, doom, success, none = displayed_by_a_kernel(
        tmp_path,
        f"import chfcheck; program = chfcheck.load('\"><i>.chf', text={text!r})",
        "chfcheck.check(program)",
        "chfcheck.trace(program, to='doom')",
        "chfcheck.trace(program)",
        "chfcheck.trace(program, output='<i>')",
    )
    assert "point of no return" in doom["text/plain"]
    cells = "".join(each["text/html"] for each in (table, doom, success, none))
    page = show(f'<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">{cells}')
    row = page.locator("tbody tr").first.locator("td")
    expect(row).to_contain_text(['"><i>.chf', "may, not should", "may, not should", "✓ agree"])
    expect(page.locator("table")).to_contain_text('outputs: "</iframe><i>&lt;"')
    expect(page.locator("p").last).to_have_text('No successful run prints exactly "<i>".')
    expect(page.locator("i, style, script")).to_have_count(0)
    first, second = (frame.content_frame for frame in page.locator("iframe").all())
    expect(slot(first, "position")).to_contain_text("Step 0")
    first.get_by_role("button", name="Step forward").click()
    press(page, "End")
    expect(slot(first, "outlook")).to_have_text("success is out of reach")
    expect(slot(first, "output")).to_contain_text("</iframe><i>&lt;")
    expect(slot(second, "position")).to_contain_text("Step 0")
