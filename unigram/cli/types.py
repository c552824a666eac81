"""The command `types`: a hierarchy, a search in it, one type, or the unification of two."""

import os
import re
from pathlib import Path

import click

from unigram import explore
from unigram.base.errors import InputError
from unigram.base.files import normalize, read_text
from unigram.cli.common import FILE_LIMITS, encoding_option, limit_options
from unigram.display.drawing import MAX_PARTS, MAX_ROWS, Direction, Picture, Stack, unifier_diagram
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.types import Type
from unigram.loading import load, load_types
from unigram.notations import is_tdl, locate

_RULE_OR_START = re.compile(r"(?m)^[^#\n]*[-=]>|^[ \t]*%[ \t]*start")
_FORMATS = {
    "text": Picture.to_text,
    "svg": Picture.to_svg,
    "latex": Picture.to_latex,
    "dot": Picture.to_dot,
}


@click.command()
@click.argument("names", nargs=-1, metavar="[TYPE]...")
@click.option(
    "-g",
    "--grammar",
    "source",
    default="german",
    show_default=True,
    metavar="GRAMMAR",
    help="A bundled grammar, a grammar's file, or a file of types.",
)
@click.option("--table", is_flag=True, help="Show the unification table of the TYPEs, or of all.")
@click.option("--ancestors", is_flag=True, help="List the types above every TYPE, one a line.")
@click.option("--descendants", is_flag=True, help="List the types below every TYPE, one a line.")
@click.option("--search", metavar="TEXT", help="Find types by a part of their name, or a pattern.")
@click.option("--feature", metavar="PATH", help="Find the types whose definitions mention it.")
@click.option("--constraint", is_flag=True, help="Show all that holds of TYPE, and from where.")
@click.option("--path", metavar="PATH", help="Show only this part of the constraint.")
@click.option(
    "-n", "--max-types", type=click.IntRange(1), metavar="N", help="Show up to N types or rows."
)
@click.option("--format", "output", type=click.Choice(list(_FORMATS)), default="text")
@click.option(
    "--direction",
    type=click.Choice(["down", "up", "right"]),
    help="The way from general to specific, in svg, latex and dot.",
)
@encoding_option("The file's encoding")
@limit_options(*FILE_LIMITS)
def types(
    names: tuple[str, ...],
    source: str,
    table: bool,
    ancestors: bool,
    descendants: bool,
    search: str | None,
    feature: str | None,
    constraint: bool,
    path: str | None,
    max_types: int | None,
    output: str,
    direction: Direction | None,
    encoding: str | None,
) -> None:
    """Show a type hierarchy, or the part around some types.

    One TYPE comes with its features, and two with their unifier or with the reason why they have
    none. The exit status is 1 if they have none, or if a search finds nothing.
    """
    is_search, constraint = (search, feature) != (None, None), constraint or path is not None
    if table + ancestors + descendants + is_search + constraint > 1:
        options = "--table, --ancestors, --descendants, --constraint and a search"
        raise click.UsageError(f"choose one of {options}")
    if is_search and names:
        raise click.UsageError("a search takes no TYPE; put a pattern into quotes")
    if constraint and len(names) != 1:
        raise click.UsageError("--constraint and --path need one TYPE")
    if (ancestors or descendants) and (not names or output != "text"):
        raise click.UsageError("--ancestors and --descendants need a TYPE, and print only text")
    hierarchy = _hierarchy(source, encoding)
    chosen = [hierarchy[name] for name in names]
    if ancestors or descendants:
        first, *others = map(explore.ancestors if ancestors else explore.descendants, chosen)
        common = set(first).intersection(*others)
        click.echo("".join(f"{sort}\n" for sort in first if sort in common), nl=False)
    elif is_search:
        found = explore.search(
            hierarchy, search or "", feature=feature, max_types=max_types or MAX_ROWS
        )
        click.echo(_FORMATS[output](found))
        if not found:
            raise SystemExit(1)
    elif constraint:
        parts = explore.constraint(chosen[0], path or "", max_rows=max_types or MAX_PARTS)
        click.echo(_FORMATS[output](parts))
    elif table:
        click.echo(_FORMATS[output](explore.unification_table(hierarchy, chosen or None)))
    else:
        click.echo(_FORMATS[output](_view(hierarchy, chosen, direction, max_types)))
        if len(chosen) == 2 and chosen[0].unify(chosen[1]) is None:
            raise SystemExit(1)


def _view(
    hierarchy: TypeHierarchy, chosen: list[Type], direction: Direction | None, max_types: int | None
) -> Picture:
    if len(chosen) == 2:
        return unifier_diagram(chosen[0], chosen[1], direction, max_types)
    diagram = explore.hierarchy(hierarchy, chosen, direction=direction, max_types=max_types)
    if len(chosen) == 1:
        return Stack([diagram, explore.features(chosen[0])], "type", diagram)
    return diagram


def _hierarchy(source: str, encoding: str | None) -> TypeHierarchy:
    found: TypeHierarchy | None
    if is_tdl(path := locate(source)[0]):
        # Its rules and its lexicon take long to load, and may be missing.
        found = load_types(path, encoding=encoding)
    elif _holds_only_types(source, encoding):
        found = load_types(source, encoding=encoding)
    else:
        found = load(source, encoding=encoding).types
    if not found:
        raise InputError(f"{source} declares no types", hint="declare some: %type case = nom | acc")
    return found


def _holds_only_types(source: str, encoding: str | None) -> bool:
    """A file of types may have the extension of a grammar, but then it has no rule or entry."""
    if not os.path.isfile(source):
        return False
    if Path(source).suffix.lower() not in (".cfg", ".fcfg", ".ab", ".ccg"):
        return True
    return not _RULE_OR_START.search(normalize(read_text(source, encoding)))
