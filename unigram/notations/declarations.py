"""The `%` lines that must be known before any rule is read: includes, types, templates."""

import re
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from unigram.errors import InputError, NotationError, Place
from unigram.features.appropriateness import Declarations
from unigram.features.building import Builder
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Term
from unigram.files import normalize, read_text
from unigram.limiting import refuse_deep_nesting
from unigram.notations.atoms import STRING, unquote
from unigram.notations.avm import VARIABLE, AvmReader, Template
from unigram.notations.signature import PROLOG, read_ale
from unigram.scanner import Scanner
from unigram.typography import Texts, Typography, forgiving

_GAP = r"(?:\s++|#[^\n]*+)*+"
GAP = re.compile(_GAP)
"""Blank lines and comments."""
CONTINUATION = rf"{_GAP}(?:[|{{}}\]]|->)"
# A line goes on after a backslash, a comma or an opening bracket, and before "|", "{" or "->".
BLANK = re.compile(
    rf"(?:(?<=[,\[{{]){_GAP})?"
    rf"(?:[^\S\n]+|\\[^\S\n]*(?:\n|\Z)|#[^\n]*|\n(?={CONTINUATION}){_GAP})*+"
)
DIRECTIVE = re.compile(r"%[^\S\n]*(\w*)")
EARLY_DIRECTIVES = ("include", "signature", "type", "feature", "constraint", "template")
_DIRECTIVE_LINE = re.compile(r"^[^\S\n]*(%)[^\S\n]*(\w+)", re.MULTILINE)
_NAME = re.compile(r"\w+(?:-\w+)*")
_FEATURE = re.compile(r"\*?(\w+(?:-\w+)*)\*?")
_SLASH_CATEGORY = re.compile(r"[\w-]+/")
_FILE_NAME = re.compile(r"[^\n#]*[^\s#]")
_SYMBOL = re.compile(rf"{STRING.pattern}|<.*?(?<!-)>|[<'\"].*|\S")
KEPT = r"#[^\n]*|^[^\S\n]*%[^\S\n]*(?:include|signature|morph\w+)[^\S\n]+\w[^\n‘‚“„]*"
TYPOGRAPHY = Typography(KEPT)
"""Marks in comments and in the names of files are meant."""
_TYPE_LINE = re.compile(
    r"^[^\S\n]*%(?:type\s++\S+\s*(?:[=\[]|$)|(?:include|signature|feature)\s++\S++\s*$)",
    re.MULTILINE,
)


def scan_name(scanner: Scanner, what: str) -> tuple[str, Place]:
    """A name, bare or quoted, and its place."""
    found = scanner.match(STRING) or scanner.require(_NAME, what)
    with scanner.blame(found.start()):
        return unquote(found[0]) if found.re is STRING else found[0], scanner.place(*found.span())


def end_line(scanner: Scanner, wanted: str = "the end of the line") -> None:
    if scanner.peek() not in ("", "\n"):
        raise scanner.unexpected(wanted)


class Source:
    """One file, and the declarations in it that the reader of rules is to pass over."""

    def __init__(self, text: str, name: str, folder: Path) -> None:
        self.scanner, self.folder = Scanner(text, name, BLANK), folder
        self.ends: dict[int, int] = {}
        self.includes: dict[int, Source] = {}


class DeclarationReader:
    """The first pass over a grammar and the files that it includes."""

    def __init__(self, texts: Texts) -> None:
        self.texts, self.declared = texts, Declarations()
        self.templates: dict[str, Template] = {}
        self._open: list[Path] = []
        self._seen: set[Path] = set()

    def hierarchy(self, given: TypeHierarchy | None) -> TypeHierarchy | None:
        """The declared types joined with the given ones. Templates are checked against them."""
        declared, types = self.declared, given
        if declared.subtypes or declared.features or declared.constraints:
            if given is not None:
                declared.include(given._appropriate.declared)
            types = TypeHierarchy(declared)
        for _, scanner, position in self.templates.values():
            with scanner.blame(position):
                _read_value(scanner, position, self.templates, Builder(types))
        return types

    def read(self, text: str, name: str, path: Path | None) -> Source:
        """The text as a source for the second pass. Its files are looked for beside `path`."""
        source = Source(self.texts.given(text), name, path.parent if path else Path())
        if path is not None:
            self._open.append(path.resolve())
            self._seen.add(path.resolve())
        lines = _DIRECTIVE_LINE.finditer(source.scanner.text) if "%" in text else ()
        for found in lines:
            scanner = source.scanner.at(found.end())
            if found[2] in EARLY_DIRECTIVES:
                self._directive(found[2], found.start(1), scanner, source)
            else:
                _refuse_misspelling(found[2], scanner.place(found.start(1), found.end()))
        if path is not None:
            self._open.pop()
        return source

    def _directive(self, name: str, start: int, scanner: Scanner, source: Source) -> None:
        if name == "include":
            self._include(scanner, source, start)
        elif name == "signature":
            text, file, _, _ = self._open_file(scanner, source)
            self.declared.include(read_ale(self.texts.given(text, PROLOG), file))
        elif name == "type":
            self._type(scanner)
        elif name == "feature":
            self._feature(scanner)
        elif name == "constraint":
            self._constraint(scanner)
        else:
            self._template(scanner)
        end_line(scanner)
        source.ends[start] = scanner.position

    def _open_file(self, scanner: Scanner, source: Source) -> tuple[str, str, Path, Place]:
        found = scanner.match(STRING) or scanner.require(_FILE_NAME, "a file name")
        written = found[0][1:-1] if found.re is STRING else found[0]
        place, path = scanner.place(*found.span()), source.folder / written
        try:
            text = read_text(path, self.texts.encoding)
        except InputError as error:
            raise InputError(f"{written}: {error.message}", place, error.hint) from None
        return text, (Path(scanner.file).parent / written).as_posix(), path, place

    def _include(self, scanner: Scanner, source: Source, position: int) -> None:
        text, name, path, place = self._open_file(scanner, source)
        if path.resolve() in self._open:
            raise NotationError(f"{path.name} includes itself, directly or through others", place)
        if path.resolve() not in self._seen:
            source.includes[position] = self.read(text, name, path)

    def _type(self, scanner: Scanner) -> None:
        name, _ = scan_name(scanner, "the name of a type")
        self.declared.add_type(name)
        if scanner.take("["):
            while not scanner.take("]"):
                self._feature(scanner, name)
                if not scanner.take(",") and scanner.peek() != "]":
                    raise scanner.unexpected('"," or "]"')
        separator = "="
        while scanner.take(separator):
            self.declared.add_type(name, [scan_name(scanner, "a subtype")])
            separator = "|"
        end_line(scanner, f'"{separator}" or the end of the line')

    def _feature(self, scanner: Scanner, owner: str | None = None) -> None:
        found = scanner.require(_FEATURE, "the name of a feature")
        value, place = None, scanner.place(*found.span())
        if scanner.take(":"):
            value, place = scan_name(scanner, "the type of its value")
        self.declared.add_feature(owner, found[1], value, place)

    def _constraint(self, scanner: Scanner) -> None:
        name, place = scan_name(scanner, "the name of a type")
        recipe = partial(_read_value, scanner, _pass_over_value(scanner), self.templates, top=True)
        self.declared.constraints.append((name, recipe, place))

    def _template(self, scanner: Scanner) -> None:
        name, place = scan_name(scanner, "the name of a template")
        if name in self.templates:
            raise NotationError(f'the template "{name}" is defined twice', place)
        parameters = []
        if scanner.take("("):
            while not scanner.take(")"):
                parameters.append(scanner.require(VARIABLE, "a variable")[0])
                scanner.take(",")
        self.templates[name] = Template(parameters, scanner, _pass_over_value(scanner))


@refuse_deep_nesting
def read_types(text: str, name: str, path: Path | None, encoding: str | None) -> TypeHierarchy:
    """The hierarchy of `%type` lines, or of an ALE or TRALE signature."""

    def read(texts: Texts) -> TypeHierarchy:
        # In ALE, % starts a comment, so only a line that no comment would look like decides.
        if not _TYPE_LINE.search(normalize(text)):
            return TypeHierarchy(read_ale(texts.given(text, PROLOG), name))
        reader = DeclarationReader(texts)
        reader.read(text, name, path)
        return reader.hierarchy(None) or TypeHierarchy({})

    return forgiving(TYPOGRAPHY, read, encoding)


def _read_value(
    text: Scanner, start: int, templates: dict[str, Template], builder: Builder, top: bool = False
) -> Term:
    """The value of a `%constraint` or `%template` line."""
    scanner, builder.variables = text.at(start), {}
    reader = AvmReader(scanner, builder, templates)
    is_category = _SLASH_CATEGORY.match(scanner.text, start) is not None
    term = reader.whole(lambda: reader.value(bare_names=is_category, top=top))
    end_line(scanner)
    return term


def _refuse_misspelling(directive: str, place: Place) -> None:
    """The second pass would come too late: the missing declaration would be blamed first."""
    for meant in get_close_matches(directive.lower(), EARLY_DIRECTIVES, 1, 0.75):
        raise NotationError(f'unknown directive "%{directive}"', place, f'did you mean "{meant}"?')


def _pass_over_value(scanner: Scanner) -> int:
    """Skip `= value`, which cannot be read until all types are known. Return where it starts."""
    scanner.expect("=")
    start = scanner.skip()
    while scanner.peek() not in ("", "\n"):
        scanner.match(_SYMBOL)
    return start
