from tests.commands import EXAMPLES, chfcheck


def files_in(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_examples_are_written_out(scratch):
    assert chfcheck("examples", "new/examples").code == 0
    assert files_in(scratch / "new" / "examples") == files_in(EXAMPLES)


def test_an_example_that_was_changed_is_kept_unless_forced(scratch):
    changed = scratch / "hello.chf"
    changed.write_text("mine")
    result = chfcheck("examples", ".")
    assert (result.code, changed.read_text()) == (2, "mine")
    assert "hello.chf: kept" in result.err
    assert chfcheck("examples", ".", "--force").code == 0
    assert changed.read_bytes() == (EXAMPLES / "hello.chf").read_bytes()
