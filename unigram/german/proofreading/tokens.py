"""A sentence as the trained models see it: each word with its likeliest tags, in rough clauses.

Nothing is parsed here, so this works however many errors the sentence has. The tags are short
strings, since they only go into the names of features.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter

from unigram.german.tags import SyntaxTags, Valency, is_particle, is_verb
from unigram.german.words import Words
from unigram.grammar import Analysis, Token

ADJECTIVE, ADVERB, AUXILIARY, CONJUNCTION, DETERMINER, NAME, NOUN = "ABXCDEN"
NUMBER, OTHER, PREPOSITION, PRONOUN, SUBJUNCTION, UNKNOWN, VERB, MARK = "ZTPRSUV."
BARE_ADJECTIVE, EDGE = "J#"
_KINDS = {"ADJ": ADJECTIVE, "ADV": ADVERB, "AUX": AUXILIARY, "CCONJ": CONJUNCTION}
_KINDS |= {"DET": DETERMINER, "PROPN": NAME, "NOUN": NOUN, "NUM": NUMBER, "ADP": PREPOSITION}
_KINDS |= {"PRON": PRONOUN, "SCONJ": SUBJUNCTION, "VERB": VERB, "PUNCT": MARK}
_ENDING = re.compile(r"(?:e[nmrs]?|as)$")
_KEPT_WORDS = 20_000
_FURTHER_READING = 2.0
"""A reading that costs so much more than a word's best one plays no part."""
_BOUNDARIES = frozenset(",;:.!?()–—")


@dataclass(slots=True, eq=False)
class TaggedWord:
    """A word form. `kind` is one letter for its part of speech, and `tag` says more."""

    text: str
    low: str
    kind: str
    tag: str
    best: Analysis | None = None
    readings: Sequence[Analysis] = ()
    """Those that are no guesses."""
    form: str = ""
    """Which of its lemma's forms it is: an ending, or a set of cases or persons."""
    gender: str = ""
    """For a noun, the genders of its singular, and `p` if it can be a plural."""
    frames: str = ""
    """For a verb, what it takes; for a noun, its class."""
    is_listed: bool = False
    """Whether it is known as a whole, and not only as a compound."""
    forms: Mapping[str, Analysis] | None = None
    """The lemma's forms that may be meant, filled in on demand."""

    @property
    def lemma(self) -> str:
        return self.best.lemma if self.best else self.low

    @property
    def closed(self) -> str:
        """The word itself if it is a function word, and else its kind."""
        return self.low if self.kind in "PCSRT.#" else self.kind


NO_WORD = TaggedWord("", EDGE, EDGE, EDGE)


@dataclass(slots=True)
class Clause:
    """The words between two boundaries, and the guesses at who does what in them."""

    start: int
    end: int
    verb: TaggedWord = field(default_factory=lambda: NO_WORD)
    lemma: str = "-"
    """The main verb, with its particle."""
    finite: int = -1
    subject: int = -1
    """The position of a pronoun that can only, or will mostly, be the subject."""


class TaggedSentence:
    """The words, with contractions spelt out and two edges after them, which also serve before."""

    def __init__(self, text: str, words: list[TaggedWord], tokens: list[Token]) -> None:
        self.text, self.size, self.tokens = text, len(words), tokens
        """There is a token for each word, so the two words of a contraction have the same one."""
        self.words = [*words, *[NO_WORD] * 4]
        self.first = next((n for n, word in enumerate(words) if word.text[0].isalpha()), 0)
        self.is_quoted = [False]
        """For each position, whether an odd number of quotation marks stand before it."""
        for word in words:
            self.is_quoted.append(self.is_quoted[-1] != (word.low in '"„“»«'))
        self.clauses: list[Clause] = []
        start = 0
        for position, word in enumerate(words):
            if position > start and self._begins_clause(start, position):
                self.clauses += [self._clause(start, position)] * (position - start)
                start = position
            if word.low in _BOUNDARIES or position + 1 == self.size:
                self.clauses += [self._clause(start, position + 1)] * (position + 1 - start)
                start = position + 1

    def _begins_clause(self, start: int, position: int) -> bool:
        """A coordination begins one if there is a verb on either side."""
        words = self.words
        if words[position].kind not in (CONJUNCTION, SUBJUNCTION):
            return False
        if not any(word.kind in (VERB, AUXILIARY) for word in words[start:position]):
            return False
        for word in words[position + 1 :]:
            if word.kind in (VERB, AUXILIARY) or word.low in _BOUNDARIES:
                return word.kind != MARK
        return False

    def _clause(self, start: int, end: int) -> Clause:
        clause, words = Clause(start, end), self.words
        verbs = [n for n in range(start, end) if words[n].kind in (VERB, AUXILIARY)]
        if verbs:
            full = [n for n in verbs if words[n].kind == VERB]
            clause.verb = words[(full or verbs)[-1]]
            clause.lemma, last = clause.verb.lemma, words[end - 1 - (words[end - 1].kind == MARK)]
            if full and any(map(is_particle, last.readings)) and last.kind != VERB:
                clause.lemma = last.low + clause.lemma
            finite = [n for n in verbs if words[n].form not in ("part", "zu")]
            clause.finite = min(finite, key=lambda n: words[n].kind == VERB, default=-1)
        subjects = (
            (words[n].frames != "Nom", n)
            for n in range(start, end)
            if words[n].kind == PRONOUN and "Nom" in words[n].frames
            if words[n - 1].kind != PREPOSITION
        )
        clause.subject = min(subjects, default=(0, -1))[1]
        return clause

    def opens(self, position: int) -> bool:
        """Whether a capital says nothing here."""
        before = self.words[position - 1]
        return position <= self.first or (before.kind == MARK and before.low not in ",)")

    def noun_after(self, position: int) -> int:
        """The noun that the words from here lead up to, or -1."""
        for later in range(position, min(position + 6, self.size)):
            word = self.words[later]
            if word.kind in (NOUN, NAME) or (word.kind == UNKNOWN and word.text[0].isupper()):
                return later
            is_between = self.words[later - 1].kind == ADJECTIVE == self.words[later + 1].kind
            if word.kind not in "AJBZU" and word.low not in '"„“' and not is_between:
                break
        return -1

    def phrase_start(self, position: int) -> int:
        """Where the adjectives and numbers before a word begin."""
        words = self.words
        while position and (
            words[position - 1].kind in (ADJECTIVE, NUMBER)
            or (words[position - 1].kind in "JB" and words[position].kind == ADJECTIVE)
            or (words[position - 1].kind == BARE_ADJECTIVE and words[position - 2].kind in "DP")
            or (words[position - 1].kind in "C." and words[position - 2].kind == ADJECTIVE)
        ):
            position -= 1
        return position


class Tagger:
    """Tags words by their cheapest readings in the lexicon."""

    def __init__(
        self, words: Words, tags: SyntaxTags, valency: Valency, kept: int | None = _KEPT_WORDS
    ) -> None:
        self.words, self.tags, self.valency = words, tags, valency
        self.tag: Callable[[str, bool], TaggedWord] = lru_cache(kept)(self._tag)

    def sentence(self, text: str, tokens: Sequence[Token]) -> TaggedSentence:
        words, places, opens = [], [], True
        for token in tokens:
            fused = self.words.contraction(token.text, opens)
            for form in fused[:2] if fused and fused[2] else (token.text,):
                words.append(self.tag(form, opens))
                places.append(token)
            opens = not token.text[0].isalpha() and (opens or token.text in ':.!?"„»')
        for n, (word, following) in enumerate(pairwise(words)):
            if word.low == "zu" and following.kind in (VERB, AUXILIARY):
                words[n] = replace(word, kind=OTHER, tag="zu", frames="")
        return TaggedSentence(text, words, places)

    def _tag(self, text: str, opens: bool) -> TaggedWord:
        low = text.lower()
        found = self.words.in_sentence(text, opens)
        known = sorted((each for each in found if not each.guessed), key=attrgetter("cost"))
        if not known:
            kind = UNKNOWN if any(map(str.isalnum, text)) else MARK
            tag = low if kind == MARK else f"U{text[0].isupper():d}{_ending(low)}"
            return TaggedWord(text, low, kind, tag)
        best = known[0]
        near = [each for each in known if each.cost <= best.cost + _FURTHER_READING]
        if text[0].isupper() and not opens and best.pos != "PROPN":
            best = next((each for each in near if each.pos == "NOUN"), best)
        word = TaggedWord(text, low, _KINDS.get(best.pos, OTHER), low, best, near)
        word.is_listed = not best.parts
        self._refine(word, [each for each in known if _is_alike(each, best)])
        return word

    def _refine(self, word: TaggedWord, own: list[Analysis]) -> None:
        assert word.best is not None
        best, kind = word.best, word.kind
        if kind == NOUN:
            word.form, word.gender = noun_form(own), _gender(own)
            tags = self.tags.add(best).syntax
            word.frames, word.tag = tags["Denotes"] + tags["Mass"], f"N{word.gender}"
        elif kind in (VERB, AUXILIARY):
            word.form, word.frames = verb_form(own), self._frames(best)
            word.tag = kind + word.form + (best.lemma[:3] if kind == AUXILIARY else "")
        elif kind == DETERMINER:
            word.form = ending_of(best)
            word.frames = best.features.get("Definite") or best.features.get("PronType", "")
            word.tag = f"D{word.frames}{word.form}"
        elif kind == ADJECTIVE:
            word.form = ending_of(best)
            word.kind = ADJECTIVE if best.syntax.get("Use") == "Attributive" else BARE_ADJECTIVE
            word.tag = word.kind + word.form + "c" * (best.features.get("Degree") == "Cmp")
        elif kind == PREPOSITION:
            word.frames = best.features.get("Case", "")
            word.tag = f"P{word.frames}"
        elif kind == PRONOUN:
            is_personal = best.features.get("PronType") == "Prs" or best.lemma == "man"
            word.frames = best.features.get("Case", "") if is_personal else ""
        elif kind in (NAME, NUMBER, ADVERB, SUBJUNCTION):
            word.tag = kind + best.syntax.get("Name", "")[:1] + best.syntax.get("Year", "")[:1]

    def _frames(self, verb: Analysis) -> str:
        """What the usual frames have, such as `ad` for an accusative and a dative."""
        uses = self.valency.uses(verb.lemma) if verb.lemma in self.valency else ()
        usual = [use.tags for use in uses if use.cost < 1]
        takes = [("a", "Acc", "Np"), ("d", "Dat", "Np"), ("p", "Pred", "Predicate")]
        takes += [("r", "Acc", "Reflexive"), ("e", "Subj", "Es"), ("i", "Acc", "None")]
        letters = (s for s, name, value in takes if any(value in t.get(name, "") for t in usual))
        return "".join(letters) + self.tags.add(verb).syntax.get("Motion", "")

    def forms(self, word: TaggedWord) -> Mapping[str, Analysis]:
        """The forms that a writer may have meant, by their names in `TaggedWord.form`."""
        if word.forms is None:
            assert word.best is not None
            word.forms = _forms(word.best, self.words.paradigm(word.best))
        return word.forms


def _forms(written: Analysis, paradigm: list[Analysis]) -> dict[str, Analysis]:
    by_text: dict[str, list[Analysis]] = {}
    for each in paradigm:
        if "Style" not in each.syntax and _may_replace(written, each):
            by_text.setdefault(each.form, []).append(each)
    forms: dict[str, Analysis] = {}
    for own in by_text.values():
        if is_verb(written):
            name = verb_form(own)
        else:
            name = noun_form(own) if written.pos == "NOUN" else ending_of(own[0])
        forms.setdefault(name, own[0])
    return forms


def _may_replace(written: Analysis, other: Analysis) -> bool:
    """A correction keeps the degree, the tense and the mood."""
    ours, theirs = written.features, other.features
    if theirs.get("VerbForm") != "Fin":
        return ours.get("Degree") == theirs.get("Degree")
    is_subjunctive = ours.get("Mood") == "Sub" and ours.get("Tense") == "Past"
    mood = "Sub" if is_subjunctive else "Ind"
    return mood in theirs.get("Mood", "") and theirs.get("Tense") == ours.get("Tense", "Pres")


def _is_alike(reading: Analysis, best: Analysis) -> bool:
    if is_verb(reading) and is_verb(best):
        return reading.lemma == best.lemma and _may_replace(best, reading)
    return (
        reading.pos == best.pos and reading.cost <= best.cost + 1 and "Style" not in reading.syntax
    )


def _ending(text: str) -> str:
    return found[0] if (found := _ENDING.search(text)) else "0"


def ending_of(reading: Analysis) -> str:
    """The ending of a determiner or an adjective. The -er of *unser* and *besser* is none."""
    is_possessive = reading.features.get("Poss") and reading.form == reading.lemma
    is_bare = is_possessive or reading.syntax.get("Use") == "Predicative"
    return "0" if is_bare else _ending(reading.form.lower())


def noun_form(readings: Iterable[Analysis]) -> str:
    """The cases of the singular in capitals, and those of the plural in small letters."""
    letters = {
        case[0] if number == "Sing" else case[0].lower()
        for each in readings
        for number in each.features.get("Number", "Sing").split(",")
        for case in each.features.get("Case", "Acc,Dat,Gen,Nom").split(",")
    }
    return "".join(sorted(letters))


def verb_form(readings: Iterable[Analysis]) -> str:
    """The persons and the other forms that a verb may be, such as `2P+3S+part`."""
    names: set[str] = set()
    for each in readings:
        if (form := each.features.get("VerbForm")) == "Fin":
            persons = each.features.get("Person", "").split(",")
            names.update(person + each.features.get("Number", "S")[0] for person in persons)
        else:
            names.add("zu" if "Zu" in each.syntax else str(form).lower())
    return "+".join(sorted(names)) or "imp"


def _gender(readings: Iterable[Analysis]) -> str:
    letters: set[str] = set()
    for each in readings:
        number = each.features.get("Number", "Sing")
        if "Sing" in number:
            letters.update(name[0].lower() for name in each.features.get("Gender", "?").split(","))
        letters.update("p" * ("Plur" in number))
    return "".join(sorted(letters))
