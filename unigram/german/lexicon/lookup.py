"""The word lexicon: from a form to its tagged readings, and from a reading to its paradigm."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from unigram.base.cache import cached
from unigram.base.files import opened
from unigram.base.limiting import without_cycle_collection
from unigram.base.progress import build_progress
from unigram.german.lexicon.derivation import Derivation, LexemeReading
from unigram.german.lexicon.index import Index, compile_index
from unigram.german.lexicon.inflection import Inflection, Lexeme, distinct
from unigram.german.lexicon.tables import (
    TABLES,
    full_form_tables,
    read_lexemes,
    read_row,
    word_tables,
)
from unigram.german.lexicon.user_tables import Rows
from unigram.grammar import Analysis

# Raise this whenever the same tables would compile to something else.
_COMPILED_VERSION = 3
_COMMON_BAND = 4
_BYTES_PER_LEXEME = 22
_SHARE_OF_READING = 0.6


class Lexicon:
    """The words of one folder of tables, such as `lexicon/german`; `fingerprint` is their hash."""

    def __init__(
        self, index: Index, inflection: Inflection, derivation: Derivation, fingerprint: bytes
    ) -> None:
        self.fingerprint = fingerprint
        self._index, self._inflection, self._derivation = index, inflection, derivation
        self._analyses = lru_cache(maxsize=4096)(self._find_analyses)
        self._paradigms = lru_cache(maxsize=1024)(self._find_paradigms)

    @classmethod
    def load(cls, folder: Path) -> "Lexicon":
        """Compile the tables in `folder`, or take them from the cache if they are unchanged."""
        inflection = Inflection(folder / "endings.tsv")
        paths = [folder / "endings.tsv", *full_form_tables(folder), *word_tables(folder)]
        sources = [part for path in paths for part in (path.name.encode(), _read_bytes(path))]
        size = sum(map(len, sources))
        fingerprint = b"".join([sha256(source).digest() for source in sources])
        data = cached(
            "lexicon", _COMPILED_VERSION, [fingerprint], lambda: _compile(folder, inflection, size)
        )
        return cls(Index(data, inflection), inflection, Derivation(folder, inflection), fingerprint)

    def analyze(self, form: str) -> list[Analysis]:
        """The readings of `form`, spelt and capitalised exactly so, cheapest first."""
        return self._analyses(form).copy()

    def derives(self, form: str, is_noun: bool) -> bool:
        """Whether a rule may add to the listed readings of `form`, which `is_noun` or not."""
        return self._derivation.applies(form, is_noun, self._listed_or_joined)

    def paradigm(self, analysis: Analysis) -> list[Analysis]:
        """Every reading of every form of the lexeme of `analysis`, the usual variants first."""
        form = analysis.form
        for spelling in (form, form[:1].lower() + form[1:], analysis.lemma):
            candidates = [
                (_difference(reading, analysis), lexeme)
                for lexeme, reading in self._readings(spelling)
                if (reading.lemma, reading.pos) == (analysis.lemma, analysis.pos)
            ]
            if candidates:
                least = min(difference for difference, _ in candidates)
                best = dict.fromkeys(one for difference, one in candidates if difference == least)
                return self._paradigms(*best).copy()
        return []

    def _find_paradigms(self, *lexemes: Lexeme) -> list[Analysis]:
        return distinct([each for one in lexemes for each in self._inflection.paradigm(one)])

    def particle_verbs(self, lemma: str) -> dict[str, str]:
        """A verb's listed particle verbs, by particle: "rufen" gives {"an": "anrufen", ...}."""
        return dict(self._index.particle_verbs.get(lemma, {}))

    @property
    def particles(self) -> frozenset[str]:
        """The particles that join any verb, whether the result is listed or not."""
        return self._derivation.particles

    def _find_analyses(self, form: str) -> list[Analysis]:
        return distinct([analysis for _, analysis in self._readings(form)])

    def _readings(self, form: str) -> list[LexemeReading]:
        found = self._listed_or_joined(form)
        return found + self._derivation.by_rule(form, found, self._listed_or_joined)

    def _listed_or_joined(self, form: str) -> list[LexemeReading]:
        lexemes = self._index.lexemes(form)
        found = self._read(lexemes, form) if lexemes else []
        # A rare adjective may be the participle of an unlisted verb; "beinahe" is no bei+nahe.
        if self._derivation.starts_with_particle(form) and all(
            lexeme.pos == "ADJ" and lexeme.band < _COMMON_BAND for lexeme, _ in found
        ):
            found += self._read(self._derivation.by_particle(form, self._index.lexemes), form)
        return found

    def _read(self, lexemes: Iterable[Lexeme], form: str) -> list[LexemeReading]:
        analyze = self._inflection.analyze
        return [(lexeme, analysis) for lexeme in lexemes for analysis in analyze(lexeme, form)]

    def __repr__(self) -> str:
        return f"<Lexicon: {self._index.automaton.state_count} states>"


def _read_bytes(path: Path) -> bytes:
    with opened(path) as file:
        return file.read()


@without_cycle_collection
def _compile(folder: Path, inflection: Inflection, size: int) -> bytes:
    def lexemes(report: Callable[[float], None]) -> Iterator[Lexeme]:
        for done, lexeme in enumerate(read_lexemes(folder, inflection)):
            if done % 4096 == 0:
                report(min(1, done * _BYTES_PER_LEXEME / size) * _SHARE_OF_READING)
            yield lexeme

    with build_progress("Compiling the lexicon (first run only)") as report:
        rest = 1 - _SHARE_OF_READING
        return compile_index(lexemes(report), lambda share: report(1 - rest + rest * share))


def _difference(one: Analysis, other: Analysis) -> int:
    """How many tags differ. A caller may have added tags to a reading, or narrowed them."""
    features = one.features.items() ^ other.features.items()
    return len(features) + len(one.syntax.items() ^ other.syntax.items())


class ExtendedLexicon(Lexicon):
    """A compiled lexicon with a few more words, which are looked up in a plain dictionary."""

    def __init__(self, base: Lexicon, tables: dict[str, Rows]) -> None:
        parts = base._index, base._inflection, base._derivation  # noqa: SLF001 (its own class)
        super().__init__(*parts, base.fingerprint)
        self._added: dict[str, list[Lexeme]] = {}
        self._particle_verbs: dict[str, dict[str, str]] = {}
        for name in TABLES:
            for place, cells in tables.get(name, ()):
                for lexeme in read_row(name, cells, self._inflection, place):
                    for form in self._inflection.forms(lexeme):
                        self._added.setdefault(form, []).append(lexeme)
                particle, _, verb = cells[0].rpartition("|")
                if particle:
                    self._particle_verbs.setdefault(verb, {})[particle] = particle + verb

    def is_added(self, form: str) -> bool:
        return form in self._added

    def particle_verbs(self, lemma: str) -> dict[str, str]:
        return super().particle_verbs(lemma) | self._particle_verbs.get(lemma, {})

    def _listed_or_joined(self, form: str) -> list[LexemeReading]:
        return self._read(self._added.get(form, ()), form) + super()._listed_or_joined(form)
