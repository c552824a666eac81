"""The trained trees and thresholds: they weigh each proposed edit, and judge each suspect."""

from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path

from unigram.checker import DecisionTrees, Draft, Edit, Facts, Oddness, Round, SortedTable, Suspect
from unigram.german.proofreading import choices, government, tokens
from unigram.german.proofreading.edits import JOINED, SPELLING, TOPICS, Proposer
from unigram.german.proofreading.tokens import Tagger
from unigram.parsing import Tree

_FAVOURED = 0.3
"""The least probability of an option that both its context and the lexicon favour."""
_GROUPS = dict.fromkeys((choices.DETERMINER, choices.ADJECTIVE, choices.NOUN, choices.VERB), "form")
_GROUPS |= {choices.COMMA: "comma", choices.ARTICLE: "article"}
_BETTER_TREE, _SHORT_SENTENCE, _LONG_SENTENCE = 2.0, 8, 12
OVERRULED = "against both the lexicon and a tree"
"""This sort has no threshold, and is never reported."""
_FOREIGN_SHARE = 0.5


class GermanProofreader:
    """Implements `checker.Proofreader` with the models in one folder."""

    def __init__(self, tagger: Tagger, folder: Path, model: Path | None = None) -> None:
        self.sources, self.model = (tagger, folder), model or folder / "model"
        self._proposer = Proposer(tagger, folder, self.model)
        self._trees = cache(lambda name: DecisionTrees(self.model / f"{name}.trees"))

    @cached_property
    def _thresholds(self) -> SortedTable:
        return SortedTable(self.model / "thresholds.tsv")

    @cached_property
    def _oddness(self) -> Oddness:
        return Oddness(self.model / "oddness.tsv")

    def oddness(self, tree: Tree) -> list[tuple[int, float]]:
        return self._oddness.of(tree)

    def is_doubtful(self, state: Round, chances: Sequence[float]) -> bool:
        chance = self._trees("doubt").probability(doubt_features(state, chances))
        return chance >= float(self._thresholds.get(sort_of_doubt(state)))

    def edits(self, text: str, of_spelling: bool, mended: int) -> list[Edit]:
        propose = self._proposer.of_spelling if of_spelling else self._proposer.of_grammar
        weigh = self._trees("spelling" if of_spelling else "grammar").probability
        found = propose(self._proposer.sentence(text), mended)
        chances, edits = [weigh(each.features) for each in found], []
        for each, chance in zip(found, chances, strict=True):
            signs = each.signs._replace(support=each.support())
            if signs.support == government.CERTAIN or (signs.support > 0 and signs.odds > 0):
                chance = max(chance, _FAVOURED)
            if each.is_regularised:
                # "gehte" was built by a rule, so it is no slip for the nearer "geht".
                best = max(c for c, e in zip(chances, found, strict=True) if e[1:3] == each[1:3])
                chance = min(1.0, best + 0.01) if chance > best / 3 else chance
            edits.append(Edit(*each[1:4], TOPICS.index(each.topic), chance, each.reason, signs))
        return edits

    def judge(self, draft: Draft, suspects: Sequence[Suspect]) -> list[float]:
        weigh = self._trees("decision").probability
        return [
            moved(facts, weigh(facts.features()), float(self._thresholds.get(sort_of(facts)) or 1))
            for _, facts in suspects
        ]

    def is_foreign(self, text: str) -> bool:
        """Whether most words are unknown, or far commoner in English. A name says nothing."""
        sentence, votes = self._proposer.sentence(text), []
        for n, word in enumerate(sentence.words[: sentence.size]):
            if word.text.isalpha() and (word.text.islower() or sentence.opens(n)):
                german, english, _ = self._proposer.statistics.frequency(word.low)
                votes.append(english > german + 0.5 or (word.kind == tokens.UNKNOWN and german < 4))
        return len(votes) > 1 and sum(votes) > _FOREIGN_SHARE * len(votes)


def moved(facts: Facts, chance: float, least: float) -> float:
    """The chance on a scale whose middle is the threshold. Below it, that much doubt remains."""
    # The prose has too few such cases to teach the trees what the lexicon and the grammar know.
    is_due = facts.signs.support == government.CERTAIN or (facts.is_convincing and facts.gives_tree)
    if least == 1:
        return 0.5 * is_due
    chance = max(chance, least) if is_due else chance
    return chance / least / 2 if chance < least else 0.5 + (chance - least) / (1 - least) / 2


def doubt_features(state: Round, chances: Sequence[float]) -> list[float]:
    """More would only tell a learner's style from an editor's, which is no reason for doubt."""
    return [max(chances, default=0.0), sum(chances), state.fit.oddness]


def sort_of_doubt(state: Round) -> str:
    return "doubt" + ", long sentence" * (state.blanks > _SHORT_SENTENCE)


def sort_of(facts: Facts) -> str:
    """The row of thresholds.tsv for a suspect.

    It takes more to contradict the grammar than to agree with it, and more to raise the first
    alarm in a sentence than a further one.
    """
    topic, signs, state = TOPICS[facts.topic], facts.signs, facts.round
    is_against_tree = state.fit.is_whole and state.earlier_errors < 2
    if facts.repairs:
        group = "repair" if facts.gives_tree else "repair of a phrase"
    elif topic in (SPELLING, JOINED):
        group = "spelling"
    elif is_against_tree and signs.support < 0:
        return OVERRULED
    elif signs.support > 0 and signs.odds > 1:
        group = "supported by the lexicon"
    elif facts.gives_tree:
        group = "gives a tree"
    else:
        group = _GROUPS.get(topic, "word")
        if is_against_tree:
            is_better = facts.gain >= _BETTER_TREE and topic != choices.COMMA
            group += " for a better tree" if is_better else " against a tree"
    if state.earlier_errors:
        return f"further {group}"
    return f"first {group}" + ", long sentence" * (state.blanks > _LONG_SENTENCE)
