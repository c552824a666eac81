"""What the workers do with a grammar: lint it, try it, and find where a name is defined."""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from unigram.base.errors import Place, UnigramError, UnigramWarning, as_note
from unigram.base.files import bundled, confined, read_text, with_unsaved
from unigram.base.limiting import timed
from unigram.base.scanner import Scanner
from unigram.grammar import Grammar
from unigram.loading import load, load_types, loads
from unigram.notations import NOTATIONS
from unigram.parser import Parser
from unigram.parsing import PackedForest

PLAYGROUND_MEGABYTES = 1_000
_TREES = 10
_LEVELS_UP = 2
"""The main file of a grammar is looked for in so many folders above that of one of its parts."""
_TDL_ENTRANCES = ("ace/config.tdl", "config.tdl", "lkb/script", "script")
_INCLUDE = re.compile(
    r"""(?m)^[^\S\n]*%[^\S\n]*(?:include|signature)[^\S\n]+['"]?([^\n#'"]*[^\s#'"])"""
    r"|^:-\s*(?:\[|(?:ensure_loaded|consult|include|use_module)\()'?([\w./-]+)'?[\]),]"
)
_WARNING = re.compile(r"(.*?):(\d+)(?::(\d+))?: (.*)")

# Where NAME is defined, with the likelier patterns first. A grammar is broken for most of the time
# in which it is being typed, so these do not wait for a reader to accept it.
_DECLARED = (
    r"^[ \t]*%[ \t]*(?:type|template|feature|message)[ \t]+['*]?NAME",
    r"^[ \t]*NAME\s+(?:sub|intro)\s*\[",
)
_MENTIONED = (r"^[ \t]*%[ \t]*type[ \t](?:[^\n#]|(?<=[,\[])\s*\n|\n(?=\s*\|))*?NAME",)
_RULES = (
    r"^[ \t]*NAME(?:[\[/](?:[^\n#]|(?<=[,\[])\s*\n|\n(?=\s*\]))*?)?\s*(?:->|→)",
    *_DECLARED,
    *_MENTIONED,
)
_CATEGORIAL = (r"^[ \t]*NAME[ \t]*::", r"^[ \t]*:-[^\n#]*?NAME", *_DECLARED, *_MENTIONED)
_PATR = (
    r"^[ \t]*(?:\\?(?i:rule)\s+(?:\{[^}]*\}\s*)?)?NAME\s*(?:-+>|→)",
    r"^[ \t]*\\?(?i:let|define)\s+NAME",
    r"(?:<\s*cat\s*>\s*=|^\\c)\s*NAME",
)
_PROLOG = (r"^NAME(?=\(|\s*(?:-->|:-|[.,]))",)
_DEFINITIONS = {
    **dict.fromkeys(("cfg", "fcfg", "pcfg"), _RULES),
    **dict.fromkeys(("ab", "ccg"), _CATEGORIAL),
    **dict.fromkeys(("patr", "grm"), _PATR),
    **dict.fromkeys(("dcg", "pl"), _PROLOG),
    "bnf": (r"^[ \t]*<?NAME>?\s*(?:::=|-+>|→|=)",),
    "tdl": (r"(?i)^[ \t]*NAME\s*:[=<+]",),
}
_NAME, _TDL_NAME = r"\w+(?:-\w+)*", r"""[^\s!"#$%&'(),./:;<=>\[\]^|]+"""


class GrammarRemark(NamedTuple):
    """An error, a warning or a finding of `lint`. A place without a column is its whole line."""

    place: Place
    kind: str
    message: str


def notation_of(path: str) -> str | None:
    """None if the file is no part of a grammar."""
    extension = Path(path).suffix[1:].lower()
    return extension if extension in (*NOTATIONS, "tdl") else None


def _remarks(read: Callable[[], object], name: str) -> tuple[Grammar | None, list[GrammarRemark]]:
    """The grammar unless it is faulty or a mere hierarchy, and all that is to be said about it."""
    from unigram.workbench.linting import lint

    grammar, remarks = None, []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UnigramWarning)
        try:
            if isinstance(result := read(), Grammar):
                grammar = result
                remarks = [
                    GrammarRemark(Place(p.file, p.line), p.kind, p.message) for p in lint(grammar)
                ]
        except UnigramError as error:
            remarks = [GrammarRemark(error.place or Place(name), "error", as_note(error))]
    texts = (str(each.message) for each in caught if each.category is UnigramWarning)
    return grammar, remarks + [_warning(text, name) for text in dict.fromkeys(texts)]


def _warning(text: str, name: str) -> GrammarRemark:
    """A warning is only text: its place and message, an indented excerpt, and a hint."""
    first, *others = (line for line in text.split("\n") if not line.startswith("  "))
    if found := _WARNING.fullmatch(first):
        place, first = Place(found[1], int(found[2]), int(found[3] or 0)), found[4]
    else:
        place, first = Place(name), first.removeprefix(f"{name}: ")
    return GrammarRemark(place, "warning", "; ".join([first, *others]))


# The playground.


def prepare_playground() -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can limit memory.
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (PLAYGROUND_MEGABYTES * 10**6,) * 2)
    try_grammar("S -> 'a'", "fcfg", "a")


def try_grammar(text: str, notation: str, sentence: str) -> dict[str, Any]:
    """A stranger's grammar: its faults, and the trees of a sentence or the reason for none."""
    with confined(), timed():
        grammar, remarks = _remarks(lambda: loads(text, notation), "<string>")
        answer: dict[str, Any] = {
            "remarks": [
                {"line": place.line, "column": place.column, "kind": kind, "message": message}
                for place, kind, message in remarks
            ]
        }
        if grammar and sentence.strip():
            try:
                answer |= described(Parser(grammar), sentence, _TREES)
            except UnigramError as error:
                answer |= {"status": "limit", "why": as_note(error), "trees": ""}
    return answer


def described(parser: Parser, sentence: str, trees: int) -> dict[str, Any]:
    """What `why` says of a sentence, and the HTML page of its trees if it has any."""
    forest = parser.parse(sentence)
    is_compared = trees > 1 or not forest
    return {
        "status": forest.status,
        "why": str(forest.explain()) if is_compared else "",
        "trees": _page(forest, trees) if forest else "",
    }


def _page(forest: PackedForest, trees: int) -> str:
    from unigram.display.drawing import html_frame, html_section

    opening, closing = html_frame()
    return opening + html_section(forest, trees, 1) + closing


# Files in an editor. `unsaved` has the texts of those that are open, by their paths.


def prepare_linting() -> None:
    _remarks(lambda: loads("S -> 'a'"), "")


def lint_file(path: str, unsaved: Mapping[str, str]) -> list[GrammarRemark]:
    """The remarks on one file, as a part of the whole grammar that it belongs to."""
    with with_unsaved(unsaved):
        main, _ = _grammar_of(Path(path))
        _, remarks = _remarks(lambda: (load_types if _has_only_types(main) else load)(main), path)
    own = []
    for remark in remarks:
        place = remark.place
        if _is_at(place.file, path):
            own.append(remark)
        elif remark.kind == "error":
            # It hides all other faults, so the author must hear of it in every file.
            own.append(GrammarRemark(Place(path), "error", f"{place}: {remark.message}"))
    return own


def _has_only_types(main: Path) -> bool:
    if main.suffix.lower() == ".tdl":
        return main.name != "config.tdl"
    return set(re.findall(r"(?m)^%type\b|^%include\b|->|=>|→", _text(main))) == {"%type"}


def _is_at(shown: str, path: str) -> bool:
    """Messages name a bundled file from the folder of the grammars."""
    return shown == path or os.path.realpath(bundled("grammars") / shown) == os.path.realpath(path)


def definitions(path: str, unsaved: Mapping[str, str], line: str, column: int) -> list[Place]:
    """Where the name at this offset of a line is defined, in any file of the grammar."""
    notation = notation_of(path)
    names = re.finditer(_TDL_NAME if notation == "tdl" else _NAME, line)
    if notation == "bnf":
        names = re.finditer(rf"(?<=<)[^<>]+(?=>)|{_NAME}", line)
    name = next((each[0] for each in names if each.start() <= column <= each.end()), None)
    if name is None or notation is None:
        return []
    with with_unsaved(unsaved):
        texts = {file: _text(file) for file in _grammar_of(Path(path))[1]}
    index = ""
    if _DEFINITIONS[notation] is _PATR:  # There, NP_1 is an NP.
        name, index = re.sub(r"_\d+$", "", name), r"(?:_\d+)?"
    whole_name = rf"(?<![\w-])(?P<name>{re.escape(name)}){index}(?!\w|-\w)"
    for pattern in _DEFINITIONS[notation]:
        definition = re.compile(pattern.replace("NAME", whole_name), re.MULTILINE)
        if places := [p for file, text in texts.items() for p in _places(definition, file, text)]:
            return places
    return []


def _places(definition: re.Pattern[str], file: Path, text: str) -> Iterator[Place]:
    scanner = Scanner(text, str(file))
    return (scanner.place(*found.span("name")) for found in definition.finditer(text))


def _text(path: Path) -> str:
    try:
        return re.sub(r"\r\n?", "\n", read_text(path))
    except UnigramError:
        return ""


def _grammar_of(path: Path) -> tuple[Path, list[Path]]:
    """The main file of the grammar that a file belongs to, and all of that grammar's files."""
    folders = path.parents[: _LEVELS_UP + 1]
    if path.suffix.lower() == ".tdl":
        for folder in folders:
            for main in filter(os.path.isfile, (folder / name for name in _TDL_ENTRANCES)):
                if main.suffix or "(" in _text(main)[:10_000]:
                    home = folder.parent if folder.name == "ace" else folder
                    return main, sorted({path, *home.glob("*.tdl"), *home.glob("*/*.tdl")})
        return path, [path]
    best = path, _with_includes(path)
    for folder in folders:
        for main in sorted(folder.glob("*.*")):
            if notation_of(main.name) not in (None, "tdl") and os.path.isfile(main):
                files = _with_includes(main)
                if path in files and len(files) > len(best[1]):
                    best = main, files
    return best


def _with_includes(main: Path) -> list[Path]:
    files = [main]
    for file in files:
        for directive, prolog in _INCLUDE.findall(_text(file)):
            for name in (directive, f"{prolog}.pl", prolog):
                other = Path(os.path.normpath(file.parent / name))
                if other not in files and os.path.isfile(other):
                    files.append(other)
    return files
