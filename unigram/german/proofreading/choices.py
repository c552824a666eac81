"""The places where a writer had to choose: an ending, a preposition, a comma, a capital, a word.

Each choice comes with features of its context, none of which depends on what was chosen. So correct
prose is all that it takes to learn which option a context calls for (Rozovskaya and Roth 2014).
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from unigram.german.lexicon import notation
from unigram.german.proofreading import tokens as kinds
from unigram.german.proofreading.tokens import NO_WORD, Clause, TaggedSentence, TaggedWord, Tagger
from unigram.grammar import Analysis

CAPITAL, DETERMINER, ADJECTIVE, NOUN, VERB, WORD, PREPOSITION = "KDANVWP"
COMMA, ARTICLE, REFLEXIVE, ZU, ES = "CTRZE"
TOPICS = "KDANVWPCTRZE"
ABSENT = "-"
_PREPOSITION_MESSAGE = "wrong-preposition"
_VERBAL = (kinds.VERB, kinds.AUXILIARY)


class Choice(NamedTuple):
    """At `position`, `written` was chosen among `options`. An absent word would go before it."""

    topic: str
    position: int
    written: str
    options: Sequence[str]
    features: list[str]


class Chooser:
    """Finds the choices in a sentence. `rows` has each row of confusions.tsv that a word is in."""

    def __init__(self, tagger: Tagger, folder: Path) -> None:
        self._tagger = tagger
        self.rows: dict[str, list[tuple[list[str], str]]] = {}
        for _, (cell, message) in notation.filled_rows(folder / "confusions.tsv", 2):
            for word in cell.split():
                self.rows.setdefault(word, []).append((cell.split(), message))

    def capitals(self, sentence: TaggedSentence) -> Iterator[Choice]:
        analyze, words = self._tagger.words.lexicon.analyze, sentence.words
        for n in range(sentence.size):
            text, low = words[n].text, words[n].low
            if not text.isalpha() or len(text) < 2 or text[1:] != low[1:] or sentence.opens(n):
                continue
            small, large = (analyze(each) for each in (low, low.capitalize()))
            if text != low and small and _is_familiar(small[0]):
                continue
            known = "".join(
                f"{each[0].pos}{each[0].cost:.0f}" if each else "-" for each in (small, large)
            )
            known += "d" * bool(large and "Derived" in large[0].syntax)
            parts = "/".join(each[0].pos if each else "-" for each in (small, large))
            a, b, c = words[n - 1], words[n + 1], words[n - 2]
            features = (
                f"0{known}|1{low}|2{low} {a.closed}|3{low} {b.closed}|4{parts} {a.tag}"
                f"|5{parts} {b.tag}|6{parts} {a.kind}{b.kind}|7{parts} {a.low}"
                f"|8{parts} {c.kind}{a.kind}{b.kind}|9{parts} {low[-3:]}|a{low} {a.low}"
                f"|b{low} {b.low}|c{parts} {low[-2:]} {a.tag} {b.kind}"
                f"|d{low} {sentence.clauses[n].lemma}|e{known} {a.kind}"
            )
            written = "small" if text == low else "large"
            yield Choice(CAPITAL, n, written, ("small", "large"), features.split("|"))

    def others(self, sentence: TaggedSentence) -> Iterator[Choice]:
        """All choices but those of a capital, which must be right before words can be tagged."""
        yield from _commas(sentence)
        for n, word in enumerate(sentence.words[: sentence.size]):
            inflected = _INFLECTED.get(word.kind)
            if inflected and word.form in (forms := self._tagger.forms(word)) and len(forms) > 1:
                yield Choice(inflected[0], n, word.form, list(forms), inflected[1](sentence, n))
            spelling = word.low if sentence.opens(n) and word.low in self.rows else word.text
            for options, message in self.rows.get(spelling, ()):
                if message != _PREPOSITION_MESSAGE:
                    yield Choice(WORD, n, spelling, options, _word(sentence, n))
                elif sentence.words[n + 1].kind not in "VX.#":
                    yield Choice(PREPOSITION, n, spelling, options, _preposition(sentence, n))
            if word.kind == kinds.NOUN:
                yield from _article(sentence, n)
            if n == sentence.clauses[n].start and sentence.clauses[n].verb is not NO_WORD:
                yield from _of_the_verb(sentence, sentence.clauses[n])


def _is_familiar(reading: Analysis) -> bool:
    """In a letter, "du" and its kin may have a capital or not."""
    return reading.pos in ("PRON", "DET") and reading.lemma in ("du", "dein", "euer")


def governor(sentence: TaggedSentence, start: int) -> TaggedWord:
    """The word before a phrase; for a second conjunct, the preposition before the first."""
    words = sentence.words
    if words[start - 1].kind == kinds.CONJUNCTION and words[start - 2].kind == kinds.NOUN:
        first = sentence.phrase_start(start - 2)
        first -= words[first - 1].kind == kinds.DETERMINER
        if words[first - 1].kind == kinds.PREPOSITION:
            return TaggedWord("", f"&{words[first - 1].low}", kinds.CONJUNCTION, "&")
    return words[start - 1]


def _role(sentence: TaggedSentence, n: int) -> str:
    """What tells a phrase's function: whether a subject is there, and where the verb stands."""
    clause = sentence.clauses[n]
    subject = "-" if clause.subject < 0 else sentence.words[clause.subject].frames[:1]
    return subject + ("?" if clause.finite < 0 else "<" if n < clause.finite else ">")


def _other_phrases(sentence: TaggedSentence, n: int) -> str:
    """The determiners and pronouns before a word in its clause that no preposition governs."""
    words = sentence.words
    found = [
        words[k].form or words[k].frames[:3]
        for k in range(sentence.clauses[n].start, n)
        if words[k].kind in "DR" and words[k - 1].kind not in "PN"
    ]
    return ",".join(found[-2:])


def _last_noun(sentence: TaggedSentence, n: int) -> TaggedWord:
    nouns = (word for word in sentence.words[max(0, n - 6) : n][::-1] if word.kind in "NE")
    return next(nouns, NO_WORD)


def determiner_features(sentence: TaggedSentence, n: int, family: str, after: int) -> list[str]:
    """For a determiner of this family between the words before `n` and those from `after`."""
    words, clause = sentence.words, sentence.clauses[n]
    at, before, following = sentence.noun_after(after), governor(sentence, n), words[after]
    f, p, role, verb = family, before.closed, _role(sentence, n), clause.lemma
    if at < 0:
        last, g = _last_noun(sentence, n), words[n - 2].closed
        finite = words[clause.finite].form if clause.finite >= 0 else "-"
        return (
            f"A{f}|B{f} {p}|C{f} {following.tag}|D{f} {p} {last.gender}|E{f} {p} {g} {last.gender}"
            f"|F{f} {p} {following.kind}|G{p} {last.gender} {role} {finite}|H{f} {following.low}"
            f"|I{p} {last.gender} {role} {verb}|J{p} {last.gender} {following.kind}"
            f"|K{f} {before.low}|L{p} {last.gender} {role} {clause.verb.frames}|M{f} {p} {finite}"
        ).split("|")
    noun = words[at]
    g, cells = noun.gender or noun.tag, noun.gender + noun.form or noun.tag
    adjective = words[at - 1].form if at > after else "-"
    features = (
        f"0{f}|1{f} {cells}|2{f} {cells} {p}|3{p} {g}|4{noun.low}|5{noun.low} {p}"
        f"|6{f} {g} {adjective}|7{p} {adjective} {g}|8{noun.low[-3:]}|9{before.low} {g}"
        f"|a{cells} {before.tag}|b{f} {cells} {words[at + 1].kind}|c{noun.frames} {g} {p}"
    )
    if before.kind == kinds.PREPOSITION:
        earlier = words[n - 2]
        features += (
            f"|d{verb} {p} {g}|e{clause.verb.frames} {p} {g}|f{earlier.low} {p} {g}"
            f"|g{earlier.kind} {p} {g}"
            f"|h{clause.verb.frames[-3:]} {before.frames} {g} {earlier.kind}"
            f"|i{verb} {before.frames} {g}"
        )
    else:
        finite = words[clause.finite].form if clause.finite >= 0 else "-"
        others, k = _other_phrases(sentence, n), before.kind
        features += (
            f"|j{verb} {g} {role}|k{clause.verb.frames} {g} {role} {f}|l{role} {g} {finite} {k}"
            f"|m{others} {g} {clause.verb.frames}|n{verb} {g}|o{role} {g} {k} {f}"
            f"|p{others} {g} {role}"
        )
    return features.split("|")


def _determiner(sentence: TaggedSentence, n: int) -> list[str]:
    word = sentence.words[n]
    features = determiner_features(sentence, n, word.frames, n + 1)
    noun = sentence.words[sentence.noun_after(n + 1)]
    return [*features, f"x{word.lemma} {noun.gender}{noun.frames}", f"y{word.lemma} {noun.low}"]


def _before_phrase(sentence: TaggedSentence, n: int) -> tuple[str, TaggedWord]:
    """The tag of the determiner before a word's adjectives, and the word before all that."""
    start = sentence.phrase_start(n)
    has_determiner = sentence.words[start - 1].kind == kinds.DETERMINER
    tag = sentence.words[start - 1].tag if has_determiner else "-"
    return tag, governor(sentence, start - has_determiner)


def _adjective(sentence: TaggedSentence, n: int) -> list[str]:
    words, (d, before) = sentence.words, _before_phrase(sentence, n)
    noun, lemma = words[sentence.noun_after(n + 1)], words[n].lemma
    g, cells, p = noun.gender or noun.tag, noun.gender + noun.form or noun.tag, before.closed
    a, b, clause = words[n - 1], words[n + 1], sentence.clauses[n]
    role = _role(sentence, n)
    return (
        f"0{d} {cells}|1{d} {cells} {p}|2{d} {b.kind}|3{d} {g} {before.tag}|4{a.tag} {b.tag}"
        f"|5{lemma} {b.kind}|6{noun.low} {d}|7{lemma} {b.low}|8{a.low} {b.kind}|9{lemma} {a.closed}"
        f"|a{d} {g} {role} {clause.verb.frames} {before.kind}|b{a.kind}{b.kind}{words[n + 2].kind}"
        f"|c{words[n - 2].tag} {a.kind} {b.kind}|d{d} {g} {p} {clause.verb.frames[-3:]}|e{d} {p}"
        f"|f{a.low} {g}|g{lemma[-3:]} {b.kind} {g}|h{noun.low[-3:]} {d}"
    ).split("|")


def _noun(sentence: TaggedSentence, n: int) -> list[str]:
    words, (d, before) = sentence.words, _before_phrase(sentence, n)
    word, a, b, clause = words[n], words[n - 1], words[n + 1], sentence.clauses[n]
    assert word.best is not None
    g, p, lemma = word.best.features.get("Gender", "p"), before.closed, word.lemma
    lemma = word.best.parts[-1].lemma if word.best.parts else lemma
    finite = words[clause.finite].form if clause.finite >= 0 else "-"
    return (
        f"0{g} {d}|1{g} {d} {p}|2{g} {d} {a.tag}|3{g} {d} {a.tag} {before.tag}|4{g} {a.low}"
        f"|5{lemma}|6{lemma} {d}|7{lemma} {a.low}|8{lemma} {b.closed}"
        f"|9{lemma} {a.kind} {before.tag}|a{g} {d} {finite} {_role(sentence, n)} {before.kind}"
        f"|b{lemma} {clause.lemma}|c{lemma[-3:]} {d} {before.kind}|d{words[n - 2].low} {a.kind}"
        f"|e{a.kind} {words[n - 2].form}|f{b.kind} {words[n + 2].form} {d}"
    ).split("|")


def _subject(sentence: TaggedSentence, clause: Clause) -> str:
    """The subject if it is a pronoun, and else what is known of the first noun phrase."""
    words = sentence.words
    if clause.subject >= 0:
        return (
            words[clause.subject].text
            if clause.subject > sentence.first
            else words[clause.subject].low
        )
    for k in range(clause.start, clause.end):
        if words[k].kind in "NE":
            d, before = _before_phrase(sentence, k)
            if before.kind != kinds.PREPOSITION and before.tag != "&":
                return f"{d} {words[k].gender} {words[k + 1].low == 'und':d}"
    return "-"


def _verb(sentence: TaggedSentence, n: int) -> list[str]:
    words, clause = sentence.words, sentence.clauses[n]
    word, a, b, subject = words[n], words[n - 1], words[n + 1], _subject(sentence, clause)
    others = [k for k in range(clause.start, clause.end) if words[k].kind in _VERBAL and k != n]
    place = "".join(f"{words[k].tag}{'<' if k < n else '>'}" for k in others[:2])
    rough = "".join(
        f"{words[k].lemma[:4] if words[k].kind == 'X' else 'V'}{k < n:d}" for k in others[:2]
    )
    is_last, opener, k = b.kind in ".#C", words[clause.start], word.kind
    earlier = sentence.clauses[clause.start - 1] if clause.start else clause
    last = words[earlier.finite].form if earlier is not clause and earlier.finite >= 0 else "-"
    return (
        f"0{subject} {bool(others):d}{k}|1{subject} {rough} {k}|2{place} {is_last:d}{k}"
        f"|3{a.closed} {is_last:d}|4{b.closed}|5{a.tag} {b.kind}|6{word.lemma} {rough}"
        f"|7{opener.closed} {is_last:d} {rough}|8{opener.closed} {last} {subject == '-':d}"
        f"|9{word.lemma} {subject}|a{a.low} {k}|b{b.low} {k}"
        f"|c{opener.low} {_last_noun(sentence, clause.start).gender} {clause.subject < 0:d}{k}"
        f"|d{b.tag} {words[n + 2].tag} {a.kind}"
        f"|e{words[n - 2].tag} {a.tag} {n - clause.start < 4:d}|f{rough} {a.closed} {k}"
        f"|g{subject} {is_last:d} {opener.kind}"
    ).split("|")


_INFLECTED = {kinds.DETERMINER: (DETERMINER, _determiner), kinds.NOUN: (NOUN, _noun)}
_INFLECTED |= dict.fromkeys((kinds.ADJECTIVE, kinds.BARE_ADJECTIVE), (ADJECTIVE, _adjective))
_INFLECTED |= dict.fromkeys(_VERBAL, (VERB, _verb))


def _skeleton(words: Sequence[TaggedWord]) -> str:
    """The verbs and subjunctions among some words, which show whether they are a whole clause."""
    letters = (
        "S" if w.kind == kinds.SUBJUNCTION else w.form[0] if w.form in ("part", "zu") else w.kind
        for w in words
        if w.kind in "VXS"
    )
    return "".join(letters)


def until_boundary(words: Sequence[TaggedWord], start: int, step: int) -> list[TaggedWord]:
    found: list[TaggedWord] = []
    while 0 <= start < len(words) and words[start].low not in ",;:.!?()#" and len(found) < 30:
        found.append(words[start])
        start += step
    return found[::step]


def _word(sentence: TaggedSentence, n: int) -> list[str]:
    words, clause = sentence.words, sentence.clauses[n]
    a, b, c, d = words[n - 2], words[n - 1], words[n + 1], words[n + 2]
    ahead, behind = until_boundary(words, n + 1, 1), until_boundary(words, n - 1, -1)
    ends_in_verb = bool(ahead) and ahead[-1].kind in _VERBAL
    subjects = (w.low for w in (*behind, *ahead) if w.kind == kinds.PRONOUN and "Nom" in w.frames)
    subject, earlier = next(subjects, "-"), sentence.clauses[max(0, min(clause.start, n) - 1)]
    degree = any(w.tag.endswith("c") and w.kind in "AJ" for w in words[max(0, n - 6) : n])
    nearby = {w.low for w in words[max(0, n - 7) : n] if w.kind in "BTD"}
    return (
        f"0|1{b.low}|2{c.low}|3{b.tag}|4{c.tag}|5{b.kind}{c.kind}|6{a.low} {b.low}|7{c.low} {d.low}"
        f"|8{b.low} {c.low}|9{c.tag} {d.tag}|a{a.kind} {b.tag}|b{clause.lemma}|c{subject}"
        f"|d{clause.lemma} {subject == '-':d} {b.kind == 'P':d}|e{ends_in_verb:d} {c.kind}{d.kind}"
        f"|f{earlier.lemma} {ends_in_verb:d}|g{degree:d}"
        f"|h{_skeleton(behind)[-2:]} {_skeleton(ahead)[:2]}"
        f"|i{_last_noun(sentence, n).gender} {b.kind} {c.kind}"
        f"|j{clause.verb.frames} {b.kind == 'P':d}|k{words[clause.finite].tag} {subject}"
        f"|l{words[sentence.size - 1].low}|m{b.low} {clause.lemma}"
    ).split("|") + [f"n{word}" for word in sorted(nearby)]


def _preposition(sentence: TaggedSentence, n: int) -> list[str]:
    words, clause = sentence.words, sentence.clauses[n]
    a, b, c = words[n - 2], words[n - 1], words[n + 1]
    noun = words[sentence.noun_after(n + 1 + (c.kind == kinds.DETERMINER))]
    last = (
        words[clause.end - 2]
        if words[clause.end - 2].kind in "JN" and clause.end - 2 > n
        else NO_WORD
    )
    # The case is left out: a writer who mistakes the preposition takes that one's case.
    following = c.frames if c.kind == kinds.DETERMINER else c.low
    return (
        f"0|1{clause.lemma}|2{b.low}|3{noun.lemma}|4{following}|5{clause.lemma} {noun.lemma}"
        f"|6{b.low} {noun.lemma}|7{a.low} {b.low}|8{noun.frames or noun.tag} {c.kind}|9{b.kind}"
        f"|a{clause.lemma} {noun.frames or noun.tag}|b{last.low}|c{c.kind} {noun.lemma}"
        f"|d{_last_noun(sentence, n).lemma}|e{clause.lemma} {b.kind == 'N':d}"
        f"|f{c.low} {words[n + 2].low}"
    ).split("|")


def _commas(sentence: TaggedSentence) -> Iterator[Choice]:
    """One choice before each word. Its features see no comma there, whether or not one stands."""
    words = sentence.words
    places = [n for n in range(sentence.size) if words[n].low != ","]
    bare = [*(words[n] for n in places), *[NO_WORD] * 3]
    for k in range(1, len(places)):
        n, (a, b, c, d, e) = places[k], (bare[k + step] for step in (-2, -1, 0, 1, 2))
        if c.low in ".!?:;" or sentence.tokens[n] is sentence.tokens[n - 1]:
            continue
        behind, ahead = until_boundary(words, places[k - 1], -1), until_boundary(words, n, 1)
        left, right = _skeleton(behind)[-3:], _skeleton(ahead)[:3]
        first = behind[0].closed if behind else "-"
        gap = next((min(i, 3) for i, w in enumerate(ahead) if w.kind in _VERBAL), -1)
        is_final = any(
            w.kind in _VERBAL and x.kind in "VX.#C"
            for w, x in zip(ahead, words[n + 1 :], strict=False)
        )
        has_zu = any(
            w.form == "zu" or (w.low == "zu" and x.kind in _VERBAL)
            for w, x in zip(ahead, words[n + 1 :], strict=False)
        )
        shape = f"{gap}{is_final:d}{has_zu:d}"
        features = (
            f"0{b.low}|1{c.low}|2{b.tag} {c.tag}|3{b.low} {c.low}|4{a.kind}{b.kind}{c.kind}{d.kind}"
            f"|5{c.closed} {d.tag}|6{c.closed} {d.kind}{e.kind} {b.kind}|7{b.kind} {c.low}"
            f"|8{b.low} {c.kind}|9{a.low} {b.low}|a{left} {c.closed}"
            f"|b{left} {right} {b.kind}{c.kind}|c{c.closed} {shape}|d{left} {shape} {c.kind}"
            f"|e{first} {left} {c.kind}|f{c.tag} {b.kind} {shape} {d.kind}|g{c.low} {d.low}"
            f"|h{b.tag} {has_zu:d} {left}|i{min(len(behind), 5)} {first} {c.kind}{b.kind}"
            f"|j{b.lemma} {shape}|k{_last_noun(sentence, n).gender} {c.tag} {d.tag} {is_final:d}"
            f"|l{b.kind}{c.kind} {d.closed} {e.kind}|m{b.tag} {c.kind} {right}"
        )
        written = "," if words[n - 1].low == "," else ABSENT
        yield Choice(COMMA, n, written, (ABSENT, ","), features.split("|"))


def _article(sentence: TaggedSentence, n: int) -> Iterator[Choice]:
    words, start = sentence.words, sentence.phrase_start(n)
    written, noun, clause = ABSENT, words[n], sentence.clauses[n]
    premodifier = words[start] if start < n else NO_WORD
    if words[start - 1].kind == kinds.DETERMINER:
        start -= 1
        written = words[start].frames
        if written not in ("Def", "Ind") or words[start].lemma not in ("der", "ein"):
            return
    before, after = words[start - 1], words[n + 1]
    g, p, kind = noun.gender, before.closed, noun.gender + noun.frames
    features = (
        f"0{kind}|1{noun.low}|2{noun.low} {p}|3{kind} {p}|4{g} {after.closed} {before.kind}"
        f"|5{noun.low} {clause.lemma}|6{g} {clause.lemma} {before.kind}|7{premodifier.lemma}"
        f"|8{kind} {premodifier.kind} {after.tag}|9{before.low} {g}"
        f"|a{noun.low[-3:]} {premodifier.kind}|b{noun.low} {after.closed}"
        f"|c{words[start - 2].kind} {p} {g}|d{noun.low} {premodifier.kind}"
        f"|e{clause.verb is NO_WORD:d} {before.kind} {g}|f{words[start - 2].low} {p}"
    )
    options = (ABSENT, "Def") if g == "p" and written != "Ind" else (ABSENT, "Def", "Ind")
    yield Choice(ARTICLE, start, written, options, features.split("|"))


def _of_the_verb(sentence: TaggedSentence, clause: Clause) -> Iterator[Choice]:
    """Whether the clause has a reflexive pronoun, a "zu" and an "es"."""
    words, verb = sentence.words, clause.lemma
    inside = range(clause.start, clause.end)
    auxiliary = next((words[k].lemma for k in inside if words[k].kind == kinds.AUXILIARY), "-")
    subject = words[clause.subject] if clause.subject >= 0 else NO_WORD
    opener, finite = words[clause.start], clause.finite
    # A pronoun goes after the finite verb or the subjunction, and after a pronoun that is there.
    place = clause.start + 1 if opener.kind == kinds.SUBJUNCTION or finite < 0 else finite + 1
    phrases = sum(
        words[k].kind in "NE" and _before_phrase(sentence, k)[1].kind not in "PN" for k in inside
    )
    marks = [words[k].low for k in inside if words[k].kind in "PJ"]

    def context(without: int) -> list[str]:
        count = phrases + sum(
            words[k].kind == "R" and words[k - 1].kind != "P" and k != without for k in inside
        )
        frames = clause.verb.frames
        return (
            f"0{verb}|1{verb} {min(count, 2)}|2{verb} {auxiliary}"
            f"|3{frames} {min(count, 2)} {auxiliary}"
            f"|4{auxiliary} {clause.verb.form} {min(count, 2)}|5{verb} {words[clause.end - 1].low}"
        ).split("|") + [f"6{verb} {mark}" for mark in marks]

    if clause.verb.kind == kinds.VERB:
        found = next((k for k in inside if _is_reflexive(words[k], subject)), -1)
        at = found if found >= 0 else place + (place == clause.subject)
        if at < sentence.size:
            yield Choice(
                REFLEXIVE, at, "sich" if found >= 0 else ABSENT, (ABSENT, "sich"), context(found)
            )
    if finite >= 0 and "3S" in words[finite].form and subject.low in ("es", kinds.EDGE):
        found = next((k for k in inside if words[k].low == "es"), -1)
        at = found if found >= 0 else finite if finite == sentence.first else place
        if at < sentence.size:
            yield Choice(ES, at, "es" if found >= 0 else ABSENT, (ABSENT, "es"), context(found))
    last = max(k for k in inside if words[k].kind in _VERBAL)
    if "inf" in words[last].form and words[last + 1].kind in ".#C":
        has_zu = words[last - 1].low == "zu"
        earlier = sentence.clauses[max(0, clause.start - 1)]
        rest = "".join(
            words[k].lemma[:4] if words[k].kind == "X" else "V"
            for k in inside
            if words[k].kind in _VERBAL and k != last
        )
        first = next(
            (words[k].lemma for k in inside if words[k].kind in _VERBAL and k != last), "-"
        )
        features = (
            f"0{rest}|1{opener.closed} {rest}|2{_subject(sentence, clause)} {rest}|3{first}"
            f"|4{earlier.lemma} {rest}|5{words[clause.start - 2].low} {rest}"
            f"|6{words[last - 1 - has_zu].tag} {rest}|7{words[last].lemma} {first}"
            f"|8{opener.kind} {words[earlier.finite].tag} {rest}"
            f"|9{any(words[k].low in ('um', 'ohne') for k in inside):d} {rest}"
        )
        yield Choice(
            ZU, last - has_zu, "zu" if has_zu else ABSENT, (ABSENT, "zu"), features.split("|")
        )


def _is_reflexive(word: TaggedWord, subject: TaggedWord) -> bool:
    if word.kind != kinds.PRONOUN or word is subject:
        return False
    own = subject.best.features if subject.best else {}
    return any(
        "Reflex" in each.features
        and (
            each.features["Person"] == "3"
            or all(own.get(t) == each.features[t] for t in ("Person", "Number"))
            or not own
        )
        for each in word.readings
    )
