"""What the last models know about a suspect, and about a sentence in which none was an error."""

import math
import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

from unigram.checker.decision import Risks
from unigram.checker.search import NO_FIT, Fit, Repairs
from unigram.checker.verdict import Finding
from unigram.grammar import Grounds

NEAR = 2
"""Edits with fewer blanks between them may mend the same fault."""
LIKELY = 0.1
"""From this probability on, an edit is a suspect."""
_NO_RISK, _NO_RISKS = 9.0, Risks(*[-1.0] * len(Risks._fields))


class Signs(NamedTuple):
    """What speaks for an edit apart from the grammar. Odds and probabilities are logarithms."""

    support: int = 0
    """Above 0 if the lexicon favours the edit, and below 0 if it favours what is written."""
    odds: float = 0.0
    """Of the new word against the written one, in this context."""
    new: float = 0.0
    written: float = 0.0
    fluency: float = 0.0
    """How much likelier the edit makes the pairs of words around it."""
    rate: float = 0.0
    """How often learners make this very mistake."""


class Edit(NamedTuple):
    """A change to a text, and its probability. Edits of the same `topic` are of one sort."""

    start: int
    end: int
    replacement: str
    topic: int
    probability: float
    reason: Callable[[], Grounds]
    signs: Signs = Signs()


class Round(NamedTuple):
    """The state of a sentence when its suspects are judged."""

    number: int
    earlier_errors: int
    blanks: int
    unknown_words: int
    fit: Fit
    repairs: int
    least_risk: float
    likely_edits: int
    best_edit: float
    all_edits: float

    @classmethod
    def of(
        cls, number: int, errors: int, text: str, unknown: int, fit: Fit,
        repairs: Sequence[Repairs], edits: Sequence[Edit],
    ) -> "Round":  # fmt: skip
        chances = [each.probability for each in edits if each.signs.support >= 0]
        risk = min((each.risks.total for each in repairs if each.risks), default=_NO_RISK)
        repaired = sum(len(each.findings) for each in repairs)
        of_edits = sum(c >= LIKELY for c in chances), max([0.0, *chances]), math.fsum(chances)
        return cls(number, errors, text.count(" "), unknown, fit, repaired, risk, *of_edits)

    def features(self) -> list[float]:
        return [part for each in self for part in (each if isinstance(each, Fit) else [each])]


class Facts(NamedTuple):
    """What is known about one suspect. It may be a repair, an edit, or both."""

    probability: float
    topic: int
    """That of the edit which makes the same change, or -1."""
    signs: Signs
    rivals: tuple[float, float, float, float]
    """The probabilities of all edits here, and of the best one here, nearby, and further off."""
    oddness: tuple[float, float]
    """The log odds of the tree's oddest attachment here, and of that nearby."""
    kind: str
    blanks: int
    repairs: Repairs | None
    after: Fit
    """How the grammar takes the sentence with the edit, if it was asked."""
    round: Round

    @classmethod
    def of(
        cls, text: str, edits: Sequence[Edit], odd_places: Sequence[tuple[int, float]],
        state: Round, finding: Finding, repairs: Repairs | None, after: Fit,
    ) -> "Facts":  # fmt: skip
        start, end, new = finding.start, finding.end, _with_finding(text, finding)
        here: list[Edit] = []
        near, far = [0.0], [0.0]
        for each in edits:
            if each.start <= end and start <= each.end:
                here.append(each)
            else:
                is_near = text.count(" ", min(each.end, end), max(each.start, start)) <= NEAR
                (near if is_near else far).append(each.probability)
        same = next((each for each in here if spliced(text, *each[:3]) == new), None)
        own = (same.probability, same.topic, same.signs) if same else (0.0, -1, Signs())
        chances = [each.probability for each in here]
        rivals = sum(chances), max(chances, default=0.0), max(near), max(far)
        gaps = [(text.count(" ", min(at, end), max(at, start)), odds) for at, odds in odd_places]
        odd_here, odd_near = (
            max([odds for gap, odds in gaps if gap <= most], default=0.0) for most in (0, NEAR)
        )
        blanks = text.count(" ", start, end)
        return cls(*own, rivals, (odd_here, odd_near), finding.kind, blanks, repairs, after, state)

    @property
    def gives_tree(self) -> bool:
        """Whether it is part of a repaired tree, or an edit that gives the sentence its first."""
        if self.repairs:
            return self.repairs.risks is not None
        return self.after.is_whole and not self.round.fit.is_whole

    @property
    def is_convincing(self) -> bool:
        """Whether it is a repair that the grammar's written prices would report."""
        return self.repairs is not None and self.repairs.is_convincing

    @property
    def gain(self) -> float:
        """How much cheaper the edit makes the sentence's best analysis."""
        return 0.0 if self.after == NO_FIT else self.round.fit.cost - self.after.cost

    def features(self) -> list[float]:
        """For the trees. Their probability may only grow with the first two."""
        risks, before, after = self.repairs and self.repairs.risks, self.round.fit, self.after
        found: list[float] = [self.probability, *self.signs, self.topic, *self.rivals, self.blanks]
        found += [zlib.crc32(self.kind.encode()) % 1000, self.gives_tree, *self.oddness]
        found += [len(self.repairs.findings) if self.repairs else 0]
        found += [risks.total, *risks] if risks else [_NO_RISK, *_NO_RISKS]
        changes = (0 if after == NO_FIT else a - b for a, b in zip(before, after, strict=True))
        return [*found, *after, *changes, *self.round.features()]


class Suspect(NamedTuple):
    """A finding that has not been judged yet."""

    finding: Finding
    facts: Facts


def spliced(text: str, start: int, end: int, replacement: str) -> str:
    return text[:start] + replacement + text[end:]


def _with_finding(text: str, finding: Finding) -> str:
    """The text with the finding's best replacement, if it has one."""
    start, end = finding.start, finding.end
    return spliced(text, start, end, finding.replacements[0]) if finding.replacements else text
