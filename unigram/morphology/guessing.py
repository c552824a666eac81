"""Readings for words that nothing knows, guessed from their capitalisation and ending."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from unigram.errors import NotationError
from unigram.files import bundled
from unigram.grammar.morphology import Analysis
from unigram.morphology.derivation import RowPattern
from unigram.morphology.inflection import Inflection, Lexeme, distinct
from unigram.morphology.notation import number, rows
from unigram.morphology.tables import TABLES, read_row


class _Guess(NamedTuple):
    row: RowPattern
    cost: float
    last: bool


class Guesser:
    """The patterns of a lexicon folder's `guesses.tsv`; the German ones by default.

    >>> best = Guesser().guess("Blorfungen")[0]
    >>> best.lemma, best.features["Gender"], best.features["Number"], best.guessed
    ('Blorfung', 'Fem', 'Plur', True)
    """

    def __init__(self, folder: Path | None = None) -> None:
        folder = folder or bundled("lexicon") / "german"
        self._inflection = Inflection(folder / "endings.tsv")
        self._guesses = []
        for place, (form, row, cost, last) in rows(folder / "guesses.tsv", 4):
            if last not in ("", "last"):
                raise NotationError(f'expected "last" or nothing, found "{last}"', place)
            pattern = RowPattern.read(form, row, self._inflection, place)
            if pattern.table not in TABLES:
                raise NotationError("a guess has no base to put a prefix on", place)
            self._guesses.append(_Guess(pattern, number(cost or "0", place), bool(last)))

    def guess(self, form: str) -> list[Analysis]:
        """A few readings, cheapest first; none if `form` does not look like a word."""
        return distinct([each for _, readings in self._matches(form) for each in readings])

    def paradigm(self, analysis: Analysis) -> list[Analysis]:
        """Every form of the lexeme that a guessed reading assumes."""
        for lexeme, readings in self._matches(analysis.form):
            if analysis in readings:
                return [_guessed(each, 0) for each in self._inflection.paradigm(lexeme)]
        return []

    def _matches(self, form: str) -> Iterator[tuple[Lexeme, list[Analysis]]]:
        # A table row gives these two signs a meaning of their own.
        if "," in form or "~" in form:
            return
        for row, cost, last in self._guesses:
            match = row.form.fullmatch(form)
            if match and match[1]:
                lexeme = read_row(row.table, row.row(match[1], 0), self._inflection)[0]
                # Whether an unknown word has a plural is not known either.
                lexeme = lexeme._replace(syntax=lexeme.syntax.replace("Plural=None", ""))
                if readings := self._inflection.analyze(lexeme, form):
                    yield lexeme, [_guessed(each, cost) for each in readings]
                    if last:
                        return

    def __repr__(self) -> str:
        return f"<Guesser: {len(self._guesses)} patterns>"


def _guessed(analysis: Analysis, cost: float) -> Analysis:
    return replace(analysis, cost=round(analysis.cost + cost, 2), guessed=True)
