"""From the suggestions and choices in a sentence to edits, each with its probability.

An option that the context favours is only a suspicion: writers are free, and rare words are seldom
mistakes. Trees that were trained on learners' errors and on correct prose weigh that suspicion
against how often learners make this very mistake, and against the rest of the sentence.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from unigram.checker import Signs
from unigram.german.proofreading import choices, government, reasons, spelling, tokens
from unigram.german.proofreading.choices import ABSENT, Choice, Chooser
from unigram.german.proofreading.statistics import Statistics
from unigram.german.proofreading.tokens import TaggedSentence, Tagger
from unigram.german.text.tokenizer import tokenize
from unigram.grammar import Grounds

SPELLING, JOINED, DOUBLED = "SJ2"
TOPICS = f"{choices.TOPICS}{SPELLING}{JOINED}{DOUBLED}"
_RARE = 3.0
"""Below this frequency even a word of the lexicon may be a misspelling of another."""
_HOPELESS = -2.5
"""An option whose log odds against the written one are lower is not considered."""
_MOST_OPTIONS = 2
_OWN_FEATURES = 21
"""Each topic has its own, of which the first three compare the new word with the written one."""


class Proposal(NamedTuple):
    """An edit that has not been weighed yet. `key` names its kind among learners' errors."""

    topic: str
    start: int
    end: int
    replacement: str
    key: str
    features: list[float]
    reason: Callable[[], Grounds]
    signs: Signs
    """Without the lexicon's support, which is worked out on demand."""
    support: Callable[[], int] = int
    is_regularised: bool = False


class Proposer:
    """Finds the edits that are worth weighing. Training sees just what the checker sees."""

    def __init__(self, tagger: Tagger, folder: Path, model: Path) -> None:
        self.tagger, self.statistics = tagger, Statistics(model)
        self._chooser = Chooser(tagger, folder)
        self._speller = spelling.Speller(tagger, self.statistics, folder)
        self._last = tagger.sentence("", [])

    def sentence(self, text: str) -> TaggedSentence:
        last = self._last
        if last.text != text:
            last = self._last = self.tagger.sentence(text, tokenize(text))
        return last

    def of_spelling(self, sentence: TaggedSentence, mended: int) -> list[Proposal]:
        """Misspellings, capitals, and words written apart. `mended` errors were found before."""
        found = [*self._misspelt(sentence), *self._joined(sentence)]
        capitals = list(self._chooser.capitals(sentence))
        first = sentence.words[sentence.first]
        if first.text.islower() and sentence.size > 2 and not sentence.first:
            capitals.append(Choice(choices.CAPITAL, 0, "small", ("small", "large"), []))
        found += self._chosen(sentence, capitals)
        return self._in_context(sentence, found, mended)

    def of_grammar(self, sentence: TaggedSentence, mended: int) -> list[Proposal]:
        found = self._chosen(sentence, list(self._chooser.others(sentence)))
        for n, word in enumerate(sentence.words[: sentence.size]):
            if word.low == sentence.words[n - 1].low and word.low.isalpha():
                reason = partial(Grounds, "doubled-word", {"word": word.text})
                found.append(self._proposal(sentence, DOUBLED, n, n + 1, [], "", [], reason))
        return self._in_context(sentence, found, mended)

    def _misspelt(self, sentence: TaggedSentence) -> Iterator[Proposal]:
        for n, word in enumerate(sentence.words[: sentence.size]):
            text = word.text
            if not text.isalpha() or len(text) < 2 or text[1:] != word.low[1:]:
                continue
            if sentence.tokens[n].text != text or self.tagger.words.is_own(text):
                continue
            opens, frequency = sentence.opens(n), self.statistics.frequency(text)
            is_rare = not word.is_listed or frequency.german < _RARE
            asked = word.low if opens and word.kind != tokens.NOUN else text
            for each, likeness in self._speller.suggest(asked, is_rare):
                meant = (
                    each.text[0].upper() + each.text[1:] if opens and text.istitle() else each.text
                )
                other = self.tagger.tag(meant.split()[0], opens)
                if any(meant in row for row, _ in self._chooser.rows.get(text, ())):
                    continue  # A confusion is a choice, which the grammar has a say in.
                is_inflected = word.kind in (tokens.DETERMINER, tokens.ADJECTIVE)
                if is_inflected and self.tagger.tag(meant.lower(), False).lemma == word.lemma:
                    continue  # Another ending is a choice, and no spelling.
                known = self.tagger.tag(word.low if text.istitle() else text.capitalize(), False)
                features = [*likeness, other.lemma == word.lemma, other.is_listed, ord(other.kind)]
                features += [bool(known.readings), len(word.best.parts) if word.best else 0]
                features.append(
                    min((len(p.form) for p in word.best.parts), default=0) if word.best else 0
                )
                reason = partial(reasons.misspelt, word, meant, each)
                found = self._proposal(
                    sentence, SPELLING, n, n + 1, meant.split(), "", features, reason
                )
                yield found._replace(is_regularised=each.source == spelling.REGULAR_VERB)

    def _joined(self, sentence: TaggedSentence) -> Iterator[Proposal]:
        words = sentence.words
        for n in range(sentence.size - 1):
            a, b = words[n], words[n + 1]
            if not (a.text + b.text).isalpha() or min(len(a.text), len(b.text)) < 2:
                continue
            if sentence.tokens[n].text != a.text or sentence.tokens[n + 1].text != b.text:
                continue
            are_nouns = a.kind in "NU" and a.text.istitle() and b.kind in "NU" and len(b.text) > 3
            if not are_nouns and self.statistics.frequency(a.low + b.low).german < 2:
                continue
            joined = [a.text + link + b.low for link in ("", "s", "n")[: 1 + 2 * are_nouns]]
            meant = max(joined, key=lambda each: self.statistics.frequency(each).german)
            meant = meant.capitalize() if b.kind == tokens.NOUN else meant
            if (whole := self.tagger.tag(meant, sentence.opens(n))).readings:
                features: list[float] = [
                    whole.is_listed,
                    ord(whole.kind),
                    ord(b.kind),
                    b.text.istitle(),
                    len(b.text),
                ]
                features += [self.statistics.pair(a.low, b.low), len(a.gender), a.frames[:1] == "T"]
                reason = partial(
                    Grounds, "written-apart", {"word": f"{a.text} {b.text}", "wanted": meant}
                )
                yield self._proposal(sentence, JOINED, n, n + 2, [meant], "", features, reason)

    def _chosen(self, sentence: TaggedSentence, found: list[Choice]) -> list[Proposal]:
        scores = [self.statistics.log_probabilities(choice) for choice in found]
        surprise = [0.0] * (sentence.size + 2)
        for choice, score in zip(found, scores, strict=True):
            own = min(6.0, max(score.values()) - score[choice.written])
            surprise[choice.position] = max(surprise[choice.position], own)
        total, proposals = sum(surprise), []
        for choice, score in zip(found, scores, strict=True):
            n, written = choice.position, score[choice.written]
            options = sorted(score.keys() - {choice.written}, key=lambda each: (-score[each], each))
            has_two_cases = (
                government.is_two_way(sentence.words[n - 1]) and choice.topic == choices.DETERMINER
            )
            for rank, option in enumerate(options if has_two_cases else options[:_MOST_OPTIONS]):
                support = partial(government.support, self.tagger, sentence, choice, option)
                is_hopeless = score[option] < max(written + _HOPELESS, 2 * _HOPELESS + 1)
                if (is_hopeless or rank >= _MOST_OPTIONS) and not (
                    has_two_cases and support() == government.CERTAIN
                ):
                    continue
                if (change := self._change(sentence, choice, option)) is None:
                    continue
                features = [score[option] - written, score[option], written, rank, len(score)]
                features += [surprise[n - 1], surprise[n], surprise[n + 1], total - surprise[n]]
                features += reasons.evidence(self.tagger, sentence, choice, option)
                key = f"{choice.topic} {choice.written}>{option}"
                reason = partial(
                    reasons.chosen, self._chooser, self.tagger, sentence, choice, option, change[2]
                )
                proposal = self._proposal(sentence, choice.topic, *change, key, features, reason)
                proposals.append(proposal._replace(support=support))
        return proposals

    def _change(
        self, sentence: TaggedSentence, choice: Choice, option: str
    ) -> tuple[int, int, list[str]] | None:
        """The positions between which an option changes the words, and the new words."""
        topic, n, word = choice.topic, choice.position, sentence.words[choice.position]
        if topic == choices.CAPITAL:
            meant = word.low if option == "small" else word.low.capitalize()
            if not word.readings and not self.tagger.tag(meant, False).readings:
                return None  # Nothing says what part of speech it is.
            return n, n + 1, [meant]
        if topic == choices.COMMA:
            return (n, n, [","]) if option == "," else (n - 1, n, [])
        if option == ABSENT:
            return n, n + 1, []
        if topic == choices.ARTICLE:
            after = n + (choice.written != ABSENT)
            return None if after > n else (n, n, [self._article(sentence, n, option)])
        if topic == choices.REFLEXIVE:
            return n, n, [reasons.reflexive(self.tagger, sentence, n)]
        if topic == choices.ZU and word.best and (particle := word.best.syntax.get("Particle")):
            return n, n + 1, [f"{particle}zu{word.low.removeprefix(particle)}"]
        if topic in (choices.ZU, choices.ES):
            return n, n, [option]
        is_word = topic in (choices.WORD, choices.PREPOSITION)
        return n, n + 1, [option if is_word else self.tagger.forms(word)[option].form]

    def _article(self, sentence: TaggedSentence, n: int, family: str) -> str:
        forms = self.tagger.forms(self.tagger.tag("der" if family == "Def" else "ein", False))
        features = choices.determiner_features(sentence, n, family, n)
        scores = self.statistics.log_probabilities(
            Choice(choices.DETERMINER, n, "", list(forms), features)
        )
        return forms[max(scores, key=scores.__getitem__)].form

    def _proposal(
        self,
        sentence: TaggedSentence,
        topic: str,
        first: int,
        stop: int,
        new: list[str],
        key: str,
        own: list[float],
        reason: Callable[[], Grounds],
    ) -> Proposal:
        """The proposal to put `new` between two positions, with the features that all have."""
        words, statistics = sentence.words, self.statistics
        before, word, after = words[first - 1], words[first], words[stop]
        old, meant = [each.low for each in words[first:stop]], [each.lower() for each in new]
        was, will = (statistics.fluency([before.low, *each, after.low]) for each in (old, meant))
        features = [TOPICS.index(topic), will[0] - was[0], *was, *will]
        features += [*statistics.frequency(word.low), *statistics.frequency("".join(meant[:1]))]
        count, written = statistics.errors, " ".join(each.text for each in words[first:stop])
        seen, pair = count(f"={word.text}"), count(f"{written.lower()}>{' '.join(meant)}")
        features += [seen, (count(f"!{word.text}") + 0.2) / (seen + 2), pair, pair / (seen + 2)]
        rate = (count(key) + 0.1) / (count(key.partition(">")[0]) + 20) if key else 0.0
        features.append(rate)
        features += [len(new) - len(old), len(word.text), word.text.istitle(), word.is_listed]
        features += [word.best.cost if word.best else 9, first, sentence.size - stop]
        for each in (before, word, after):
            features += [ord(each.kind), each.text.istitle(), statistics.frequency(each.low).german]
        features += [statistics.frequency(each.low).english for each in (before, after)]
        features.append(sentence.is_quoted[first])
        start, end, replacement = self._spelt(sentence, first, stop, new)
        own = (own + [0.0] * _OWN_FEATURES)[:_OWN_FEATURES]
        signs = Signs(0, own[0], own[1], own[2], will[0] - was[0], rate)
        return Proposal(topic, start, end, replacement, key, features + own, reason, signs)

    def _spelt(
        self, sentence: TaggedSentence, first: int, stop: int, new: list[str]
    ) -> tuple[int, int, str]:
        """The change in the text itself, with its blanks, its capital and its contractions."""
        places, words = sentence.tokens, sentence.words
        if new == [","]:
            return places[first - 1].end, places[first - 1].end, ","
        if first and first < sentence.size and places[first] is places[first - 1]:
            first, new = first - 1, [words[first - 1].text, *new]
        if first < stop < sentence.size and places[stop] is places[stop - 1]:
            stop, new = stop + 1, [*new, words[stop].text]
        elif (
            first == stop
            and first
            and (fused := self.tagger.words.fused(words[first - 1].low, new[0]))
        ):
            first, new = first - 1, [fused]
        text = (len(new) == 2 and self.tagger.words.fused(new[0].lower(), new[1])) or " ".join(new)
        start, has_capital = (
            places[first].start,
            sentence.opens(first) and places[first].text.istitle(),
        )
        if has_capital and text:
            text = text[0].upper() + text[1:]
        if first == stop:
            if first and places[first - 1].end == start and words[first].kind == tokens.MARK:
                return start, start, f" {text}"
            if has_capital and words[first].kind not in "NEU":
                return start, start + 1, f"{text} {words[first].low[0]}"
            return start, start, f"{text} "
        if not text and words[first].low.isalpha():
            if first:
                return places[first - 1].end, places[stop - 1].end, ""
            return start, places[stop].start + 1, places[stop].text[0].upper()
        return start, places[stop - 1].end, text

    def _in_context(
        self, sentence: TaggedSentence, found: list[Proposal], mended: int
    ) -> list[Proposal]:
        """Add what tells a learner's sentence from an editor's: errors seldom come alone."""
        if not found:
            return found
        words = [each for each in sentence.words[: sentence.size] if each.low.isalpha()]
        zipfs = [self.statistics.frequency(each.low).german for each in words] or [0.0]
        unknown = [each.text.istitle() for each in words if each.kind == tokens.UNKNOWN]
        is_personal = any(
            each.best and each.best.features.get("Person") in ("1", "2")
            for each in words
            if each.kind == "R"
        )
        features = [
            sentence.size,
            mended,
            sum(zipfs) / len(zipfs),
            sum(unknown),
            unknown.count(False),
        ]
        features += [sum(each.kind == tokens.NAME for each in words), sentence.size - len(words)]
        features += [
            is_personal,
            sum(each.kind in "VX" for each in words),
            len(found) / (sentence.size + 3),
        ]
        features.append(
            sum(math.log1p(self.statistics.errors(f"={each.text}")) for each in words) / len(zipfs)
        )
        for each in found:
            each.features.extend(features)
        return found
