"""Every public name, argument, option and JSON key is pinned, so that none changes by accident.

After adding to the interface, run this file to write the list again. A line that the list loses
breaks somebody's program.
"""

import dis
import importlib
import inspect
import json
import tempfile
import traceback
from contextlib import chdir
from pathlib import Path

import click
from click.testing import CliRunner

import unigram
from unigram import textbook
from unigram.cli import command as main_command
from unigram.fst import FST
from unigram.grammar.formalism import Formalism
from unigram.grammar.morphology import Part
from unigram.textbook import LR, Construction, LRTable
from unigram.textbook.base import TextbookParser

PINNED = Path(__file__).with_name("public_interface.txt")
MODULES = ["", ".compat", ".explore", ".fst", ".textbook", ".transform", ".workbench"]
MADE_BY_USERS = ["Parser", "TypeHierarchy", *textbook.__all__]

# Members of public classes that other packages of unigram use, but that are promised to no user.
# A new member fails the test until it is either listed here or pinned.
INTERNAL = {
    unigram.FeatureStructure: "aligned_with graph",
    unigram.Forest: "edges grammar lattice roots",
    unigram.Grammar: """all_rules entries fragment_costs functions glosses has_features inline_names
        field_names hidden_paths is_probabilistic
        is_word_grammar local_sites messages morphology morphology_line renames_free_variables
        roots rules shown_paths start_graph start_is_declared starting_at stem_lexicon supertags
        weights word_classes""",
    Formalism: " ".join(vars(Formalism)),
    unigram.LimitError: "limit",
    unigram.Model: "domain valuation",
    unigram.Parser: "fragments_of lattice parse_for_best tables tree_as_checked",
    unigram.Tree: "adopt category daughters full_category grammar nodes rule shown_daughters words",
    unigram.Type: "alternatives bits is_final symbols",
    unigram.TypeHierarchy: """appropriateness at_or_above by_name constraint definitions parents
        subtypes supertypes type_of""",
    FST: "finder network",
    TextbookParser: "accepts verdict",
    Construction: "exhibits",
    LR: "row",
    LRTable: "actions goto name window",
}

SAMPLES = {
    "text.txt": "Die Hund bellt.",
    "faulty.fcfg": "S -> A[N=1] B[N=1] | Missing\nA[N=1] -> 'a'\nB[N=2] -> 'b'\nB[N=1] -> 'c'",
    "text.ipynb": '{"cells": [{"cell_type": "markdown", "source": "Die Hund bellt."}]}',
    "coin.pcfg": "S -> 'a' [0.5] | 'b' [0.5]",
    "earlier.txt": "a c\n* a b",
    "suite.txt": "* a c\n* a b",
}
JSON_COMMANDS = [
    ["parse", "-g", "igel", "--model", "igel", "Johann singt"],
    ["parse", "-g", "hpsg", "Der Hund bellt."],
    ["parse", "-g", "coin.pcfg", "a"],
    ["parse", "-i", "text.txt", "text.txt"],
    ["check", "-i", "text.txt", "text.txt"],
    ["check", "-i", "text.ipynb"],
    ["analyze", "Haustür"],
    ["why", "-g", "faulty.fcfg", "a b", "a d"],
    ["why", "-g", "attachment", "Mia watches Tom in the tree"],
    ["lint", "faulty.fcfg"],
    ["test", "-g", "faulty.fcfg", "earlier.txt", "--save", "run.json"],
    ["test", "-g", "faulty.fcfg", "suite.txt", "--compare", "run.json"],
]
KEYED_BY_DATA = ("features", "unknown_words", "phenomena")


def parameters(function):
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:
        return ""
    shown = [
        "*" * (each.kind == each.VAR_POSITIONAL)
        + "**" * (each.kind == each.VAR_KEYWORD)
        + each.name
        + ":keyword" * (each.kind == each.KEYWORD_ONLY)
        + "=" * (each.default is not each.empty)
        for each in listed
        if each.name != "self" and not each.name.startswith("_")
    ]
    return f"({', '.join(shown)})"


def members(cls):
    for base in cls.__mro__:
        if base.__module__.startswith("unigram"):
            yield from (*vars(base), *inspect.get_annotations(base))
            if getattr(base.__init__, "__code__", None) and "__dataclass_fields__" not in vars(
                base
            ):
                yield from assigned_attributes(base.__init__)


def assigned_attributes(function):
    return (
        i.argval for i in dis.get_instructions(inspect.unwrap(function)) if i.opname == "STORE_ATTR"
    )


def is_internal(cls, member):
    return any(issubclass(cls, base) and member in INTERNAL[base].split() for base in INTERNAL)


def python_lines():
    yield from (f"unigram.Analysis.parts[].{name}" for name in Part._fields)
    categorial = type(unigram.load("igel"))
    yield f"unigram.Grammar.semantic_type{parameters(categorial.semantic_type)}"
    for module in (importlib.import_module(f"unigram{name}") for name in MODULES):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            is_called = inspect.isfunction(thing) or name in MADE_BY_USERS or "compat" in path
            yield path + (parameters(thing) if is_called else "")
            for member in members(thing) if inspect.isclass(thing) else ():
                value = getattr(thing, member, None)
                if not member.startswith("_") and not is_internal(thing, member):
                    yield f"{path}.{member}{parameters(value) if callable(value) else ''}"


def command_lines(command, path):
    options = (each for each in command.params if isinstance(each, click.Option))
    for option in options:
        choices = "|".join(getattr(option.type, "choices", ()))
        yield from (
            f"{path} {flag} {choices}".strip() for flag in option.opts + option.secondary_opts
        )
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from command_lines(command.get_command(context, name), f"{path} {name}")


def json_keys(value, path):
    if isinstance(value, list):
        for each in value:
            yield from json_keys(each, f"{path}[]")
    elif isinstance(value, dict):
        for key, each in value.items():
            name = "*" if path.endswith(KEYED_BY_DATA) else key
            yield f"{path}.{name}"
            yield from json_keys(each, f"{path}.{name}")


def json_lines():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in SAMPLES.items():
            Path(name).write_text(text, "utf-8")
        for arguments in JSON_COMMANDS:
            result = CliRunner().invoke(main_command, [*arguments, "--format", "json"])
            assert result.stdout, result.stderr
            for line in result.stdout.splitlines():
                yield from json_keys(json.loads(line), f"json {arguments[0]} ")


def interface():
    return sorted({*python_lines(), *command_lines(main_command, "unigram"), *json_lines()})


def test_the_public_interface_is_the_pinned_one():
    assert interface() == PINNED.read_text("utf-8").splitlines()


def test_the_first_releases_other_imports_and_tracebacks_stay():
    from unigram.base.errors import LimitError
    from unigram.base.files import bundled

    assert (bundled("grammars") / "igel.ab").is_file()
    assert LimitError is unigram.LimitError
    assert traceback.format_exception_only(LimitError("x")) == ["unigram.errors.LimitError: x\n"]


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", "utf-8")
