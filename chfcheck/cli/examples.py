"""Write the bundled examples into a folder. A file that you have changed there is kept."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import chfcheck
from calculus.machinery.errors import InputError
from chfcheck.cli import console, exits, options
from chfcheck.host.files import write_file
from reports.conformance.wording import counted


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="it is made if it does not exist")
    parser.add_argument("--force", action="store_true", help="overwrite files that differ")
    options.add_example(parser, "chfcheck examples my-examples && chfcheck check my-examples")


def run(args: Namespace) -> int:
    folder, kept = Path(args.folder), []
    examples = bundled_examples()
    for name, content in examples.items():
        target = folder / name
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            present = target.read_bytes() if target.exists() else None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            message = f"the examples cannot be written here: {reason.lower()}"
            raise InputError(message, path=getattr(error, "filename", args.folder)) from None
        if present is None or (present != content and args.force):
            write_file(str(target), content)
        elif present != content:
            kept.append(target)
    for target in kept:
        console.say(f"{target}: kept, since it differs from the example; --force overwrites it")
    console.say(f"{counted(len(examples) - len(kept), 'example')} in {folder}")
    return exits.BAD_INPUT if kept else exits.OK


def bundled_examples() -> dict[Path, bytes]:
    """A wheel has them inside the package, and a checkout beside it."""
    package = Path(chfcheck.__file__).parent
    root = package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    names = sorted(path.relative_to(root) for path in root.rglob("*") if path.is_file())
    wanted = [x for x in names if not any(part.startswith((".", "__")) for part in x.parts)]
    if not wanted:
        raise InputError("this installation of chfcheck lacks its examples", path=str(root))
    return {name: (root / name).read_bytes() for name in wanted}
