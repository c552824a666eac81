r"""The CFG and FCFG notations: NLTK's, with types, entries and notes on rules.

NLTK has no escapes in quoted words, but people write `'it\'s'`, so that is read too. A grammar's
messages in another language are in the file `messages.LANG.fcfg` beside it.
"""

import re
from functools import partial
from pathlib import Path

from unigram.base.errors import (
    InputError,
    LimitError,
    NotationError,
    Place,
    TypingError,
    suggestion,
    warn,
)
from unigram.base.files import check_file_access, read_text
from unigram.base.scanner import Scanner
from unigram.base.typography import Texts, forgiving
from unigram.features.building import Builder
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import NO_FEATURES, Graph, Term, category, sequence
from unigram.features.types import ANY, SEQUENCE
from unigram.features.unification import freeze
from unigram.grammar import Condition, Entry, Grammar, Message, MorphologyLine, Notes, Rule
from unigram.notations.avm import VARIABLE, AvmReader
from unigram.notations.declarations import (
    CONTINUATION,
    DIRECTIVE,
    EARLY_DIRECTIVES,
    GAP,
    TYPOGRAPHY,
    DeclarationReader,
    SourceFile,
    end_line,
    scan_name,
)
from unigram.notations.notes import FUNCTION, NoteReader, scan_cost, scan_template
from unigram.parsing import read_supertags, read_weights

_CFG_NAME = re.compile(r"[\w/](?:(?!->)[\w/^<>-])*")
_PLAIN_LINES = re.compile(
    rf"""(?:\w+ +->(?: +(?:\w+|"[^\s"\\]+"|'[^\s'\\]+'))* *\n++(?!{CONTINUATION}))++"""
)
_FILE_NAME = re.compile(r"""'([^'\n]+)'|"([^"\n]+)"|[^\s#'"]+""")
_DOTTED_PATH = re.compile(r"\w+(?:\.\w+)*")
_MOTHER_AND_DAUGHTER = re.compile(r"\w+/(?:\w+|'[^'\n]+')")
_TAG_TEST = re.compile(r"(!?)([\w\[\]]+)(!?=)?")
_DIRECTIVES = ["start", *EARLY_DIRECTIVES, "morphology", "morphemes"]
_DIRECTIVES += ["inline", "show", "gloss", "message", "function", "fragment", "local"]
_DIRECTIVES += ["weights", "supertags", "hide", "field"]
_PROBABILITY = re.compile(r"\[\s*\d*\.\d+\s*]|\[[01]]\s*(?:\||$)", re.MULTILINE)
_QUOTED_TYPE = re.compile(r"'([^'\n]+)'(?:[|&](?:[\w-]+|'[^'\n]+'))*\[")
_MISUSED = {
    "(": 'there are no optional parts: write both right sides, with "|" between them',
    "*": "there is no repetition: write a recursive rule",
    "+": "there is no repetition: write a recursive rule",
    ",": "put blanks between the daughters",
    "->": "each rule needs a line of its own",
    "^": "a rule has one head",
}
_RULE_ENDS = ("", "\n", "|", "{")
_MAX_UNCLEAR = 200
_REST = r"""(?:[\s|](?:[^'"#]|(?<!\w)(?:{word}))*+(?:#.*)?)?"""
_REST_WITHOUT_ESCAPES = re.compile(_REST.format(word=r"""'[^']*'|"[^"]*(?:")"""))
_REST_WITH_ESCAPES = re.compile(_REST.format(word=r"""'(?:\\.|[^'])*+'|"(?:\\.|[^"])*+(?:")"""))
ENGLISH = "en"
"""The language of the messages in a grammar itself."""


def read_grammar(
    text: str,
    name: str,
    path: Path | None,
    has_features: bool,
    types: TypeHierarchy | None,
    encoding: str | None,
) -> Grammar:
    """The grammar in `text`. Included files are looked for beside `path`."""
    read = partial(_read_grammar, text, name, path, has_features, types)
    return forgiving(TYPOGRAPHY, read, encoding)


def _read_grammar(
    text: str,
    name: str,
    path: Path | None,
    has_features: bool,
    types: TypeHierarchy | None,
    texts: Texts,
) -> Grammar:
    declarations = DeclarationReader(texts)
    source = declarations.read(text, name, path)
    grammar = Grammar([], Graph(ANY), declarations.hierarchy(types), False, has_features)
    RuleReader(source, grammar, declarations).read()
    every_rule = grammar.all_rules()
    if not every_rule:
        raise NotationError("the grammar has no rules", Place(name), "a rule looks like S -> NP VP")
    if not grammar.start_is_declared:
        grammar.start_graph = freeze(every_rule[0].parts[0], every_rule[0].graph.bindings())
    check_references(grammar)
    return grammar


def check_references(grammar: Grammar) -> None:
    """Refuse entries that lack their morphology, and rules that lack their message."""
    if grammar.entries and not grammar.morphology_line:
        message = "this entry is keyed on tags, but the grammar names no %morphology"
        raise NotationError(message, grammar.entries[0].rule.place)
    for rule in grammar.all_rules():
        for message_name in filter(None, (rule.notes.error, rule.notes.explain)):
            if message_name not in grammar.messages:
                hint = suggestion(message_name, grammar.messages)
                raise NotationError(f'no %message is named "{message_name}"', rule.place, hint)


class _Symbols(dict[str, Term]):
    """The category or word for each symbol of a CFG, made once."""

    def __missing__(self, written: str) -> Term:
        self[written] = written[1:-1] if written[0] in "'\"" else category(written)
        return self[written]


class RuleReader:
    """The second pass over one file: it adds the rules to a grammar."""

    def __init__(
        self, source: SourceFile, grammar: Grammar, declarations: DeclarationReader
    ) -> None:
        self.source, self.grammar, self.declarations = source, grammar, declarations
        self.scanner = source.scanner
        self._symbols, self._words = _Symbols(), WordReader(self.scanner)
        self.avm = AvmReader(self.scanner, Builder(grammar.types), declarations.templates)

    def read(self) -> None:
        scanner = self.scanner
        while first := scanner.peek():
            start = scanner.position
            try:
                if first == "\n":
                    scanner.match(GAP)
                else:
                    self._statement(first)
            except (RecursionError, LimitError, TypingError):
                # Entering `blame` for each line would slow a large grammar down.
                with scanner.blame(start):
                    raise

    def _statement(self, first: str) -> None:
        if first == "%":
            self._directive()
        elif self.grammar.has_features or not self._plain_productions():
            self._production()

    def _plain_productions(self) -> bool:
        """Read a run of CFG lines with no alternatives at once. Large grammars are mostly that."""
        scanner, rules, symbols = self.scanner, self.grammar.rules, self._symbols
        run = _PLAIN_LINES.match(scanner.text, scanner.position)
        if not run:
            return False
        first = scanner.place(scanner.position).line
        for number, line in enumerate(run[0].split("\n"), first):
            if written := line.split():
                del written[1]
                parts = tuple(map(symbols.__getitem__, written))
                graph = Graph((SEQUENCE, NO_FEATURES, parts, ()))
                rules.append(Rule(graph, Place(scanner.file, number, 1, line)))
        scanner.position = run.end()
        return True

    def _directive(self) -> None:
        scanner, grammar = self.scanner, self.grammar
        start = scanner.position
        if start in self.source.ends:
            scanner.position = self.source.ends[start]
            if start in self.source.includes:
                type(self)(self.source.includes[start], grammar, self.declarations).read()
            return
        name = scanner.require(DIRECTIVE, "a directive")[1]
        if name == "start":
            grammar.start_graph, grammar.start_is_declared = self._lone_category(start), True
        elif name in ("morphology", "morphemes"):
            names = []
            while found := scanner.match(_FILE_NAME):
                names.append(found[found.lastindex or 0])
            place = scanner.place(start, scanner.position)
            if grammar.morphology_line and grammar.morphology_line.directive != name:
                raise NotationError("a grammar has %morphology or %morphemes, not both", place)
            folder = str(self.source.folder)
            grammar.morphology_line = MorphologyLine(name, tuple(names), folder, place)
        elif name in ("weights", "supertags"):
            found = scanner.require(_FILE_NAME, "a file name")
            path = self.source.folder / found[found.lastindex or 0]
            place = scanner.place(*found.span())
            check_file_access(place)
            if name == "weights":
                grammar.weights = read_weights(path, place, self.declarations.texts.encoding)
            else:
                grammar.supertags = read_supertags(path, place)
        elif name == "inline":
            grammar.inline_names.update(self._category_names())
        elif name == "local":
            grammar.local_sites.update(self._category_names())
        elif name == "function":
            function = scanner.require(FUNCTION, "a function such as nsubj")[0]
            grammar.functions.update(dict.fromkeys(self._category_names(), function))
        elif name == "fragment":
            cost = scan_cost(scanner)
            grammar.fragment_costs.update(dict.fromkeys(self._category_names(), cost))
        elif name == "show":
            grammar.shown_paths += self._paths()
        elif name == "hide":
            hidden = self._lone_category(start)
            first = scanner.require(_DOTTED_PATH, "a path such as AGR.GEN")[0]
            grammar.hidden_paths.append((hidden, [first, *self._paths()]))
        elif name == "field":
            field = scan_name(scanner, "the name of a field")[0]
            grammar.field_names.update(dict.fromkeys(self._category_names(), field))
        elif name == "gloss":
            term = scan_name(scanner, "a value")[0]
            grammar.glosses[term] = scan_name(scanner, "the words for it, in quotes")[0]
        elif name == "message":
            key = scan_name(scanner, "the name of the message")[0]
            kind = scan_name(scanner, "the kind of error")[0]
            grammar.messages[key] = Message(kind, scan_template(scanner))
        else:
            place, hint = scanner.place(start, scanner.position), suggestion(name, _DIRECTIVES)
            raise NotationError(f'unknown directive "%{name}"', place, hint or "# starts a comment")
        end_line(scanner)

    def _lone_category(self, start: int) -> Graph:
        builder = self.avm.builder = Builder(self.grammar.types)
        with self.scanner.blame(start):
            return builder.finish(self._category())

    def _paths(self) -> list[str]:
        return [found[0] for found in iter(lambda: self.scanner.match(_DOTTED_PATH), None)]

    def _category_names(self) -> list[str]:
        """The names up to the end of the line. `NP/PP` is one name."""
        names = []
        while self.scanner.peek() not in ("", "\n"):
            pair = self.scanner.match(_MOTHER_AND_DAUGHTER)
            names.append((pair or scan_name(self.scanner, "the name of a category"))[0])
        return names

    def _notes(self, parts: list[Term]) -> Notes:
        return NoteReader(self.avm, self.grammar.has_features).read(parts)

    def _production(self) -> None:
        scanner = self.scanner
        start = scanner.position
        builder = self.avm.builder = Builder(self.grammar.types)
        if self.grammar.types is None and scanner.peek() in ("'", '"'):
            raise scanner.unexpected("a category", "words stand on the right: Det -> 'the'")
        mother = self._category()
        if not scanner.take("->"):
            raise scanner.unexpected('"->"', self._hint())
        variables, bindings, place = builder.variables, builder.bindings, scanner.place(start)
        while True:
            # Each alternative is a rule of its own, so it starts from the bare mother again.
            builder.variables, builder.bindings = dict(variables), dict(bindings)
            (self._entry if scanner.peek() == "<" else self._rule)(mother, place)
            if not scanner.take("|"):
                return end_line(scanner, '"|" or the end of the line')

    def _hint(self) -> str:
        if self.scanner.peek() != "[":
            return ""
        if not self.grammar.has_features:
            return 'features need the notation "fcfg", as in a file that ends in .fcfg'
        return "leave out the blank before the bracket"

    def _category(self) -> Term:
        if self.grammar.has_features:
            return self.avm.whole(self.avm.category)
        found = self.scanner.match(_CFG_NAME)
        if not found:
            raise self.scanner.unexpected("a category or a word in quotes", self._hint())
        return category(found[0])

    def _rule(self, mother: Term, place: Place) -> None:
        scanner = self.scanner
        parts, head = [mother], None
        while (first := scanner.peek()) not in _RULE_ENDS:
            if first == "^" and head is None:
                scanner.position += 1
                head, first = len(parts), scanner.peek()
            is_word = first in ("'", '"') and not self._is_at_quoted_type()
            if not (is_word or first.isalnum()):
                self._check_daughter(parts)
            parts.append(self._words.read(first) if is_word else self._category())
        notes = self._notes(parts)._replace(head=head) if first == "{" else Notes(head)
        self.grammar.rules.append(Rule(self._finish(parts, place), place, notes))

    def _is_at_quoted_type(self) -> bool:
        types, scanner = self.grammar.types, self.scanner
        found = types and _QUOTED_TYPE.match(scanner.text, scanner.position)
        return bool(types and found and found[1] in types)

    def _check_daughter(self, parts: list[Term]) -> None:
        """Explain what is written in a right side out of habits from other notations."""
        scanner = self.scanner
        text, start = scanner.text, scanner.position
        if found := _PROBABILITY.match(text, start):
            message = 'probabilities need the notation "pcfg", as in a file that ends in .pcfg'
            hint = "in this notation, a rule may have a price instead: {cost=0.7}"
            raise NotationError(message, scanner.place(*found.span()), hint)
        for symbol, hint in _MISUSED.items():
            if text.startswith(symbol, start) and not re.match(r"\(\d+\)", text[start : start + 9]):
                raise scanner.unexpected("a category or a word in quotes", hint)
        follows_name = parts[1:] and text[max(start - 9, 0) : start].rstrip(" ")[-1:].isalnum()
        if self.grammar.has_features and text[start : start + 1] == "[" and follows_name:
            hint = "leave out the blank if these are the features of the category before"
            warn("this is a daughter of its own, with no name", scanner.place(start), hint)

    def _finish(self, parts: list[Term], place: Place) -> Graph:
        try:
            return self.avm.builder.finish(sequence(parts))
        except TypingError as error:
            raise TypingError(error.message, place) from None

    def _entry(self, mother: Term, place: Place) -> None:
        scanner = self.scanner
        scanner.expect("<")
        pos = self._alternatives("a part of speech")
        conditions, captured, parts = [], [], [mother]
        while not scanner.take(">"):
            absent, tag, relation = scanner.require(_TAG_TEST, 'a tag or ">"').groups()
            if relation == "=" and (variable := scanner.match(VARIABLE)):
                captured.append(tag)
                parts.append(self.avm.builder.variable(variable[0]))
            else:
                values = self._alternatives("a value of the tag") if relation else ()
                conditions.append(
                    Condition(tag, frozenset(values), bool(absent or relation == "!="))
                )
        left = parts[:1]
        notes = self._notes(left) if scanner.peek() == "{" else Notes()
        parts[:1] = left
        rule = Rule(self._finish(parts, place), place, notes)
        self.grammar.entries.append(Entry(rule, pos, tuple(conditions), tuple(captured)))

    def _alternatives(self, what: str) -> tuple[str, ...]:
        names = [scan_name(self.scanner, what)[0]]
        while self.scanner.take("|"):
            names.append(scan_name(self.scanner, what)[0])
        return tuple(names)


class WordReader:
    """Reads the words of one file."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._line_end, self._ambiguous, self._is_nltk_line = -1, 0, False

    def read(self, quote: str) -> str:
        """The word that this quote opens, at the scanner's position."""
        scanner = self._scanner
        text, start = scanner.text, scanner.position
        if start > self._line_end:
            self._line_end = text.find("\n", start) % (len(text) + 1)
            self._ambiguous, self._is_nltk_line = 0, False
        end = text.find(quote, start + 1, self._line_end)
        while end > 0 and text[end - 1] == "\\" and self._is_escaped(end):
            end = text.find(quote, end + 1, self._line_end)
        if end < 0:
            hint = """write a word with an apostrophe as "don't" or as 'don\\'t'"""
            hint = hint if text[start - 1].isalnum() else ""
            raise NotationError("this word has no closing quote", scanner.place(start), hint)
        if end == start + 1:
            hint = "for the empty string, write nothing after the arrow or the bar"
            warn("'' is a word that no text contains", scanner.place(start, end + 1), hint)
        scanner.position = end + 1
        return text[start + 1 : end].replace("\\" + quote, quote)

    def _is_escaped(self, quote: int) -> bool:
        """A quote after a backslash ends its word if the rest of the line makes sense that way."""
        text = self._scanner.text
        if text[quote + 1 : quote + 2].strip() not in ("", "|"):
            return True
        if self._is_nltk_line:
            return False
        self._ambiguous += 1
        if self._ambiguous > _MAX_UNCLEAR:
            message = f"more than {_MAX_UNCLEAR} quotes in this line may or may not be escaped"
            raise LimitError(message, self._scanner.place(quote), "write it as several lines")
        rest = (text, quote + 1, self._line_end)
        self._is_nltk_line = _REST_WITHOUT_ESCAPES.fullmatch(*rest) is not None
        return not (self._is_nltk_line or _REST_WITH_ESCAPES.fullmatch(*rest))


def translate(grammar: Grammar, folder: Path, lang: str, encoding: str | None) -> None:
    """Replace the grammar's `%message` and `%gloss` lines by those of a language."""
    files = {path.suffixes[0][1:]: path for path in sorted(folder.glob("messages.?*.fcfg"))}
    if not isinstance(lang, str) or lang not in files:
        hint = f"its languages are {', '.join(dict.fromkeys([ENGLISH, *files]))}"
        raise InputError(f'the grammar has no messages in the language "{lang}"', hint=hint)
    path = files[lang]

    def read(texts: Texts) -> None:
        declarations = DeclarationReader(texts)
        source = declarations.read(read_text(path, encoding), str(path), path)
        RuleReader(source, grammar, declarations).read()

    forgiving(TYPOGRAPHY, read, encoding)
