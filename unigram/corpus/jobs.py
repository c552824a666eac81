"""What `parse`, `check` and `analyze` make of one sentence or word.

A job can be pickled, and gives its result ready to print, so that it can run in any process.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from unigram.corpus.sentences import Sentence
from unigram.corpus.words import Word
from unigram.display.records import analysis_record, check_record, parse_record
from unigram.display.screen import Screen
from unigram.errors import LimitError, UnigramError
from unigram.german.analysis import analyze_word, compound_analyzer
from unigram.german.words import Words
from unigram.limiting import refuse_deep_nesting
from unigram.parsing.forest import Forest
from unigram.parsing.parser import Parser
from unigram.semantics.models import Model

if TYPE_CHECKING:
    from rich.text import Text

_TREES_OF_AN_UNRANKED_GRAMMAR = 10


class Result(NamedTuple):
    output: dict[str, Any] | str
    """A record for the format `json`, and text for the others."""
    is_good: bool
    """Whether the sentence parsed or had no error, or the word was known."""
    warning: str = ""
    """What the user must hear although the output has no room for it."""


Job = Callable[[int, Any], Result]
"""Takes an item's number in the run, from 1, and the item."""


def default_trees(parser: Parser) -> int:
    """If the grammar has costs, its first tree means something."""
    grammar = parser.grammar
    rules = [*grammar._rules, *(entry.rule for entry in grammar._entries)]
    return 1 if any(rule.notes.cost for rule in rules) else _TREES_OF_AN_UNRANKED_GRAMMAR


@dataclass(frozen=True)
class Parse:
    parser: Parser
    trees: int
    format: str = "json"
    screen: Screen = Screen()  # noqa: RUF009
    all_features: bool = False
    model: Model | None = None

    def __call__(self, number: int, sentence: Sentence) -> Result:
        forest, name = self.parser.parse(sentence.for_parser()), sentence.name or str(number)
        try:
            output = self._output(forest, self.trees, name, number)
        except UnigramError as error:
            # Features and meanings are worked out only now, and one sentence's may fail.
            forest.notes.append(error._note())
            if isinstance(error, LimitError):
                forest.status = "limit"
            return Result(self._output(forest, 0, name, number, is_failed=True), False)
        return Result(output, forest.status == "parsed")

    @refuse_deep_nesting
    def _output(
        self, forest: Forest, trees: int, name: str, number: int, is_failed: bool = False
    ) -> dict[str, Any] | str:
        if self.format == "json":
            return parse_record(forest, trees, self.model)
        if self.format == "conllu":
            from unigram.display.conllu import conllu_block

            return conllu_block(forest, [] if is_failed else self.parser._fragments(forest), name)
        if self.format == "html":
            from unigram.display.page import html_section

            return html_section(forest, trees, number)
        from unigram.display.terminal import forest_lines

        return self.screen.render(forest_lines(forest, trees, self.all_features, self.model))


@dataclass(frozen=True)
class Check:
    """The format `fix` is the sentence, corrected, with the text around it."""

    parser: Parser
    format: str = "json"
    screen: Screen = Screen()  # noqa: RUF009

    def __call__(self, number: int, sentence: Sentence) -> Result:
        if not sentence.text:
            return Result(sentence.before + sentence.after, True)
        check = self.parser.check(sentence.for_parser())
        places = [sentence.place(error.start) for error in check.errors]
        if self.format == "fix":
            text, warning = sentence.before + check.corrected() + sentence.after, ""
            if check.reached_limit:
                where = sentence.place(0) or f"line {sentence.line}"
                warning = f"warning: {where}: a sentence was left unchecked: {check.notes[0]}"
            return Result(text, not check.errors, warning)
        if self.format == "json":
            return Result(check_record(check, places), not check.errors)
        from unigram.display.terminal import check_lines

        lines = check_lines(check, self.screen.width, places, self.parser.grammar._glosses)
        return Result(self.screen.render(lines), not check.errors)


@dataclass(frozen=True)
class Analyze:
    strict: bool = False
    explain: bool = False
    format: str = "json"
    screen: Screen = Screen()  # noqa: RUF009
    own_words: Words | None = None

    def __call__(self, number: int, word: Word) -> Result:
        try:
            analyses, notes = analyze_word(word.text, self.strict, self.own_words), []
        except LimitError as error:
            analyses, notes = [], [error._note()]
        is_known = any(not analysis.guessed for analysis in analyses)
        if self.format == "json":
            return Result(analysis_record(word.text, analyses, word.short_for, notes), is_known)
        from unigram.display.terminal import analysis_lines

        title = f"{word.text}  ({word.short_for})" if word.short_for else word.text
        lines = [*analysis_lines(title, analyses, notes)]
        if self.explain and not notes:
            lines += self._stages(word.text)
        return Result(self.screen.render(lines), is_known)

    def _stages(self, word: str) -> Iterable["Text"]:
        from unigram.display.cascade import explanation_lines
        from unigram.display.terminal import note_lines

        try:
            return explanation_lines(compound_analyzer(self.strict).explain(word))
        except UnigramError as error:
            return note_lines([error._note()])
