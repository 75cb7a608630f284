"""Each format of `graph`, read back by a program that knows it."""

import re
import sys
from xml.etree import ElementTree

import networkx
import pygraphviz
import pytest

from reports.graph import dot
from reports.graph.data import MEANINGS, Node, StateGraph
from tests.commands import CHFCHECK, EXAMPLES, chfcheck, environment, in_a_process

ONE_TOKEN = EXAMPLES / "one_token.chf"
SVG, TOOLTIP = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}title"
LITERAL = r'"</script>&amp;\\N\\l\"|%_\27[31m\\"'
TEXT = '</script>&amp;\\N\\l"|%_\x1b[31m\\'
NAME = '<b>&lt;"%_\\N|\x1b[31m\\.chf'


@pytest.fixture
def awkward(tmp_path):
    (tmp_path / NAME).write_text(f"putStr {LITERAL}")
    return tmp_path / NAME


def test_every_format_holds_the_same_graph(tmp_path):
    told = chfcheck("graph", ONE_TOKEN, "--format", "json").json
    outlooks = {str(state["id"]): state["outlook"] for state in told["states"]}
    edges = sorted((str(edge["source"]), str(edge["target"])) for edge in told["transitions"])
    for suffix in ("dot", "svg", "graphml", "aut"):
        assert chfcheck("graph", ONE_TOKEN, "-o", tmp_path / f"g.{suffix}") == (0, "", "")

    drawn = pygraphviz.AGraph(tmp_path / "g.dot")
    assert {str(n): n.attr["class"] for n in drawn if n.isdigit()} == outlooks
    assert sorted(tuple(edge) for edge in drawn.edges() if edge[0].isdigit()) == edges

    groups = ElementTree.parse(tmp_path / "g.svg").iter(f"{SVG}g")
    classes = {group.findtext(f"{SVG}title"): group.get("class") for group in groups}
    assert {n: classes[n] for n in outlooks} == {n: f"node {o}" for n, o in outlooks.items()}

    read = networkx.read_graphml(tmp_path / "g.graphml")
    assert (dict(read.nodes(data="outlook")), sorted(read.edges())) == (outlooks, edges)

    header, *lines = (tmp_path / "g.aut").read_text().splitlines()
    assert header == f"des (0, {len(lines)}, {len(outlooks)})"
    moves = [re.fullmatch(r'\((\d+), "([^"]*)", (\d+)\)', line).groups() for line in lines]
    assert sorted((s, t) for s, label, t in moves if label != "success") == edges
    finished = [(n, "success", n) for n, outlook in outlooks.items() if outlook == "successful"]
    assert [move for move in moves if move[1] == "success"] == finished


@pytest.mark.parametrize("with_states", [False, True])
def test_the_kinds_of_state_differ_without_colour_and_are_in_the_key(with_states):
    nodes = [Node(outlook, "e") for outlook in MEANINGS]
    graph = StateGraph(path="", on="", reduce="none", nodes=nodes, edges=[], limit=None)
    drawn = pygraphviz.AGraph(string=dot.render(graph, with_states))

    def outline(node):
        return tuple(drawn.get_node(node).attr[key] for key in ("shape", "style", "peripheries"))

    outlines = [outline(number) for number in range(len(nodes))]
    assert len(set(outlines)) == len(MEANINGS)
    assert outlines == [outline(outlook) for outlook in MEANINGS]


def test_text_stays_text_in_a_picture(awkward):
    picture = chfcheck("graph", awkward, "--states", "--format", "svg").out
    assert "\x1b" not in picture + chfcheck("graph", awkward).out
    root = ElementTree.fromstring(picture)
    texts = [text.text.replace("\xa0", " ").strip() for text in root.iter(f"{SVG}text")]
    assert f"main prints {LITERAL}" in texts
    assert any(LITERAL in text for text in texts if "prints" not in text)
    title, *tooltips = [link.get(TOOLTIP) for link in root.iter(f"{SVG}a")]
    assert any(LITERAL in tooltip for tooltip in tooltips)
    assert title.endswith(NAME.replace("\x1b", "\\x1b") + " on chf")


def test_text_stays_text_for_other_programs(awkward):
    told = chfcheck("graph", awkward, "--format", "json").json
    assert (told["path"], told["transitions"][0]["output"]) == (str(awkward), TEXT)

    read = networkx.parse_graphml(chfcheck("graph", awkward, "--format", "graphml").out)
    assert read.graph["path"].endswith(NAME.replace("\x1b", "\\x1b"))
    assert read.edges["0", "1"]["output"] == TEXT.replace("\x1b", "\\x1b")

    line = chfcheck("graph", awkward, "--format", "aut").out.splitlines()[1]
    label = re.fullmatch(r'\(0, "([^"]*)", 1\)', line)[1]
    assert label.encode("ascii").decode("unicode_escape") == f"main: putstr !{TEXT}"


@pytest.mark.parametrize("text", [":-)", "((", "a|", "b|a", ")|("])
def test_an_aldebaran_label_is_never_taken_for_a_multi_action(tmp_path, text):
    """mCRL2 matches the brackets of a label, and splits it at each bar and sorts the parts."""
    (tmp_path / "a.chf").write_text(f'putStr "{text}"')
    line = chfcheck("graph", tmp_path / "a.chf", "--format", "aut").out.splitlines()[1]
    label = re.fullmatch(r'\(0, "([^"()|]*)", 1\)', line)[1]
    assert label.encode("ascii").decode("unicode_escape") == f"main: putstr !{text}"


def test_graphml_has_the_booleans_of_xml_schema_and_leaves_text_alone(tmp_path):
    (tmp_path / "a.chf").write_text('putStr "True"')
    root = ElementTree.fromstring(chfcheck("graph", tmp_path / "a.chf", "--format", "graphml").out)
    types = {key.get("id"): key.get("attr.type") for key in root.iterfind("{*}key")}
    values = {(types[data.get("key")], data.text) for data in root.iterfind(".//{*}data")}
    assert {text for kind, text in values if kind == "boolean"} == {"true", "false"}
    assert ("string", "True") in values


def test_a_graph_too_large_to_draw_gets_advice_that_works(tmp_path):
    race, picture = EXAMPLES / "race.chf", tmp_path / "race.svg"
    refused = chfcheck("graph", race, "-o", picture)
    assert (refused.code, picture.exists()) == (3, False)
    assert "too large to draw" in refused.err
    assert "--fold" in refused.err and "--max-states 100" in refused.err
    assert chfcheck("graph", race, "--fold", "-o", picture).code == 0
    start = chfcheck("graph", race, "--max-states", 100, "-o", picture)
    assert start.code == 3 and "unexplored" in start.err
    assert 'class="node unexplored"' in picture.read_text(encoding="utf-8")


def test_without_the_extra_only_svg_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    refused = chfcheck("graph", ONE_TOKEN, "--format", "svg")
    assert refused.code == 2 and "chfcheck[svg]" in refused.err
    assert chfcheck("graph", ONE_TOKEN).out.startswith("digraph")


def test_a_picture_is_the_same_whatever_the_hash_seed_and_needs_no_outside_program():
    command = [*CHFCHECK, "graph", EXAMPLES / "race.chf", "--fold", "--format", "svg"]
    first, second = (
        in_a_process(*command, env=environment(PYTHONHASHSEED=seed, PATH="")) for seed in "12"
    )
    assert first == second
    assert (first.code, first.err) == (0, "")
