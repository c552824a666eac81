"""What must be known before any rule is read: includes, templates, and the declarations of types.

Types are `%type` lines, or a signature of ALE (`sub ... intro`) or TRALE (an indented tree).
"""

import re
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from unigram.base.errors import InputError, NotationError, Place
from unigram.base.files import check_file_access, normalize, read_text
from unigram.base.limiting import refuse_deep_nesting
from unigram.base.scanner import Scanner
from unigram.base.typography import Texts, Typography, forgiving
from unigram.features.appropriateness import Declarations
from unigram.features.building import Builder
from unigram.features.descriptions import Description, scan_description
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Term
from unigram.notations.avm import STRING, VARIABLE, AvmReader, Template, unquote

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
PROLOG = Typography(r"%[^\n]*")
_PROLOG_BLANK = re.compile(r"(?:\s+|%[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_LINE_BLANK = re.compile(r"(?:[^\S\n]+|%[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_ALE_NAME = re.compile(r"'([^'\n]+)'|\w+(?:-\w+)*|[+-]")
_PROLOG_VARIABLE = re.compile(r"[A-Z_]\w*")
_KEYWORD = re.compile(r"(?:sub|intro|cons)\b|\*>")
_DECLARATION = re.compile(r"\b(?:sub|intro)\s*\[")
_ATOM_TYPE = re.compile(r"\(\s*a_\s[^)\n]*\)|a_\s+\w+")
_HEADING = re.compile(r"type_hierarchy\b")
_PROLOG_SYMBOL = re.compile(r"'[^'\n]*'|\w+|[-=*~+:]{1,5}[>=-]|(?!/\*)\S")
_CLAUSE_END = re.compile(r"\.(?![^\s%])")
_NO_SIGNATURE = {":-", ":=", "--->", "~~>", "===>", "**>", "+++>", "if", "macro", "rule"}
_NO_SIGNATURE |= {"lex_rule", "empty", "semantics"}
_FACT = re.compile(r"\w+\(")
_MOST_GENERAL = "bot"


def scan_name(scanner: Scanner, what: str) -> tuple[str, Place]:
    """A name, bare or quoted, and its place."""
    found = scanner.match(STRING) or scanner.require(_NAME, what)
    with scanner.blame(found.start()):
        return unquote(found[0]) if found.re is STRING else found[0], scanner.place(*found.span())


def end_line(scanner: Scanner, wanted: str = "the end of the line") -> None:
    if scanner.peek() not in ("", "\n"):
        raise scanner.unexpected(wanted)


class SourceFile:
    """One file, and the declarations in it that the reader of rules is to pass over."""

    def __init__(self, text: str, name: str, folder: Path) -> None:
        self.scanner, self.folder = Scanner(text, name, BLANK), folder
        self.ends: dict[int, int] = {}
        self.includes: dict[int, SourceFile] = {}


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
                declared.include(given.appropriateness.declared)
            types = TypeHierarchy(declared)
        for _, scanner, position in self.templates.values():
            with scanner.blame(position):
                _read_value(scanner, position, self.templates, Builder(types))
        return types

    def read(self, text: str, name: str, path: Path | None) -> SourceFile:
        """The text as a source for the second pass. Its files are looked for beside `path`."""
        source = SourceFile(self.texts.given(text), name, path.parent if path else Path())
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

    def _directive(self, name: str, start: int, scanner: Scanner, source: SourceFile) -> None:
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

    def _open_file(self, scanner: Scanner, source: SourceFile) -> tuple[str, str, Path, Place]:
        found = scanner.match(STRING) or scanner.require(_FILE_NAME, "a file name")
        written = found[0][1:-1] if found.re is STRING else found[0]
        place, path = scanner.place(*found.span()), source.folder / written
        check_file_access(place)
        try:
            text = read_text(path, self.texts.encoding)
        except InputError as error:
            raise InputError(f"{written}: {error.message}", place, error.hint) from None
        return text, (Path(scanner.file).parent / written).as_posix(), path, place

    def _include(self, scanner: Scanner, source: SourceFile, position: int) -> None:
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


def read_ale(text: str, file: str) -> Declarations:
    """The declarations of a signature in either form."""
    declared = Declarations()
    scanner = Scanner(text, file, _PROLOG_BLANK)
    if scanner.match(_HEADING) or not _DECLARATION.search(text):
        lines = Scanner(text, file, _LINE_BLANK).at(scanner.position)
        _read_tree(lines, declared)
        scanner.position = lines.position
    while scanner.peek():
        if not _pass_over_other_clause(scanner):
            _read_clause(scanner, declared)
    if not declared.subtypes:
        raise NotationError("the signature declares no types", Place(file))
    if _MOST_GENERAL in declared.subtypes:
        placed = {_MOST_GENERAL}.union(*declared.subtypes.values())
        orphans = [(name, None) for name in declared.subtypes if name not in placed]
        declared.add_type(_MOST_GENERAL, orphans)
    return declared


def _pass_over_other_clause(scanner: Scanner) -> bool:
    """Skip a rule, entry, macro or directive: ALE keeps them in one file with the signature."""
    ahead = scanner.at(scanner.position)
    if ahead.match(_ALE_NAME) and ahead.match(_KEYWORD):
        return False
    ahead.position = scanner.position
    is_other = _FACT.match(scanner.text, scanner.position) is not None
    while not ahead.match(_CLAUSE_END) and (symbol := ahead.match(_PROLOG_SYMBOL)):
        is_other |= symbol[0] in _NO_SIGNATURE
    if scanner.text.startswith("/*", ahead.skip()):
        raise NotationError("this comment is not closed", scanner.place(ahead.position))
    if is_other:
        scanner.position = ahead.position
    return is_other


def _name(scanner: Scanner, what: str) -> tuple[str, Place]:
    found = scanner.require(_ALE_NAME, what)
    return found[1] or found[0], scanner.place(*found.span())


def _read_feature(scanner: Scanner, owner: str, declared: Declarations) -> None:
    feature, _ = _name(scanner, "a feature")
    scanner.expect(":")
    if found := scanner.match(_ATOM_TYPE):
        value, place = _MOST_GENERAL, scanner.place(*found.span())
    else:
        value, place = _name(scanner, "the type of its value")
    # Symbols and lambda terms are below no declared type, but are welcome wherever bot is.
    declared.add_feature(owner, feature, None if value == _MOST_GENERAL else value, place)


def _read_clause(scanner: Scanner, declared: Declarations) -> None:
    name, place = _name(scanner, "a type")
    keyword: re.Match[str] | None = scanner.require(_KEYWORD, '"sub", "intro" or "cons"')
    while keyword:
        if keyword[0] in ("cons", "*>"):
            recipe = partial(_constraint, scan_description(scanner, _PROLOG_VARIABLE))
            declared.constraints.append((name, recipe, place))
            break
        declared.add_type(name)
        scanner.expect("[")
        while not scanner.take("]"):
            if keyword[0] == "sub":
                declared.add_type(name, [_name(scanner, "a subtype")])
            else:
                _read_feature(scanner, name, declared)
            if not scanner.take(",") and scanner.peek() != "]":
                raise scanner.unexpected('"," or "]"')
        keyword = scanner.match(_KEYWORD)
    if not scanner.take("."):
        is_goal = scanner.text.startswith("goal", scanner.position)
        hint = "goals are not read" if is_goal else "each declaration ends with a full stop"
        raise scanner.unexpected('"."', hint)


def _constraint(description: Description, builder: Builder) -> Term:
    builder.variables = {}
    return description.build(builder, "", True)


def _read_tree(scanner: Scanner, declared: Declarations) -> None:
    """One type a line, below the nearest line that is indented less. `&` marks a second parent."""
    above: list[tuple[int, str]] = []
    while scanner.peek() not in ("", "."):
        if scanner.take("\n"):
            continue
        line_start = scanner.text.rfind("\n", 0, scanner.position) + 1
        indent = len(scanner.text[line_start : scanner.position].expandtabs())
        scanner.take("&")
        name, place = _name(scanner, "a type")
        while above and above[-1][0] >= indent:
            above.pop()
        if above:
            declared.add_type(above[-1][1], [(name, place)])
        declared.add_type(name)
        above.append((indent, name))
        while scanner.peek() not in ("", "\n", "."):
            _read_feature(scanner, name, declared)
            scanner.take(",")
    scanner.take(".")
