"""List the rules as they are implemented, and the built-in variants."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from calculus.machinery.errors import InputError
from chfcheck.cli import exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.explain.listing import SYSTEMS, chf_sections, related_sections
from chfcheck.languages.chf.variants.variant import STANDARD
from reports import rules, rules_latex


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--system", choices=("chf", *SYSTEMS), default="chf", help="default: chf")
    options.add_variant(parser)
    add_output(parser, ["text", "json", "latex"])
    options.add_example(
        parser,
        "chfcheck rules",
        "chfcheck rules --variant unit-not-atom",
        "chfcheck rules -o rules.tex",
    )


def run(args: Namespace) -> int:
    output = Output.of(args)
    if args.system == "chf":
        variant = options.variant_of(args)
        sections = chf_sections(variant.load() if variant else STANDARD)
    elif args.variant is None:
        sections = related_sections(args.system)
    else:
        raise InputError("only the rules of --system chf can be listed under a variant")
    if output.format == "json":
        *tables, variants = sections
        listed = [{"of": table.key, **asdict(rule)} for table in tables for rule in table.rules]
        described = [{"name": v.name, "description": v.statement} for v in variants.rules]
        output.write_json({"system": args.system, "rules": listed, "variants": described})
    else:
        output.write((rules_latex if output.format == "latex" else rules).render(sections))
    return exits.OK
