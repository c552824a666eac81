"""Checking with a trained model: a sentence is mended in rounds, and the model decides each step.

Real sentences have several errors of several kinds, and no few repairs give them a tree. So edits
that are certain from their neighbours alone, such as misspellings, are made first. Then the
grammar's own repairs and the language's likely edits are all suspects. A model judges each one,
and sees whether the grammar takes the sentence better with it. What was mended in one round lets
the next see further. A sentence is `ok` only if it has a tree and little suspicion remains.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from unigram.checker.draft import Draft
from unigram.checker.evidence import LIKELY, NEAR, Edit, Facts, Round, Suspect, spliced
from unigram.checker.search import NO_FIT, Fit, Repairs, Search
from unigram.checker.verdict import Check, Finding
from unigram.grammar import Grammar, fill
from unigram.parsing import Tree

_ROUNDS, _EVEN = 3, 0.5
_CERTAIN = 0.8
"""From this probability on, an edit of the spelling is made without asking the grammar."""
_MOST_SUSPECTS, _MOST_PARSED = 8, 3
"""How many edits a round judges, and for how many of them it parses the sentence again."""
_CROWDED, _LONG_SENTENCE, _MOST_PIECES = 3.0, 14, 8
"""With so many expected errors and blanks, or more fragments, one change seldom gives a tree."""
_POSSIBLE = 0.02
"""In a long sentence that has a tree, a word is repaired only if an edit of it is this likely."""
_ALTERNATIVE = 0.5
"""Another replacement is offered if it is at least this part as likely as the best."""
_GRAMMAR_FIRST = 0.3
"""A repair that gives the sentence a tree has the better reason, and this much of a lead."""


class Proofreader(Protocol):
    """What a morphology's `proofreader()` returns, if its language has a trained model."""

    def edits(self, text: str, of_spelling: bool, mended: int) -> list[Edit]:
        """The likely edits of the spelling, or all others. `mended` errors were found before."""

    def judge(self, draft: Draft, suspects: Sequence[Suspect]) -> list[float]:
        """The probability of each suspect, moved so that one half is the threshold of its sort."""

    def oddness(self, tree: Tree) -> list[tuple[int, float]]:
        """For each attachment, its first token and the log odds that it excuses a mistake."""

    def is_doubtful(self, state: Round, chances: Sequence[float]) -> bool:
        """Whether a sentence with a tree is `unsure`, by the `chances` that `judge` gave."""

    def is_foreign(self, text: str) -> bool:
        """Whether the text is in another language, or in none."""


def proofreader_of(grammar: Grammar) -> Proofreader | None:
    """A grammar asks for its morphology's model by having words for what that finds."""
    offered = getattr(grammar.morphology, "proofreader", None)
    return offered() if offered and "spelling" in grammar.messages else None


class Proofreading:
    """The work on one sentence. `search` parses any other text, and starts a search in it."""

    def __init__(
        self, proofreader: Proofreader, written: Search, search: Callable[[str], Search]
    ) -> None:
        self._proofreader, self._grammar = proofreader, written.forest.grammar
        self._draft, self._search = Draft(written.forest.text), search
        self._searches = {self._draft.text: written}
        self._odd_places: list[tuple[int, float]] = []
        """Where each attachment of the draft's tree begins in the text, and its log odds."""
        self._respelt: list[Finding] = []
        self._is_doubtful = False

    def verdict(self, strict: Check) -> Check:
        """`strict` is the verdict of the grammar alone on the sentence as written."""
        if self._proofreader.is_foreign(strict.text):
            return replace(strict, verdict="unsure", notes=self._note("foreign"))
        uncertain = self._mend_spelling()
        self._respelt = list(self._draft.findings)
        for number in range(_ROUNDS):
            if not self._mend(uncertain if not number else [], number):
                break
        if errors := self._draft.errors():
            return replace(strict, verdict="error", errors=errors, notes=[])
        if strict.verdict == "ok" and self._is_doubtful:
            return replace(strict, verdict="unsure", notes=[*self._note("doubt"), *strict.notes])
        return strict

    def _note(self, name: str) -> list[str]:
        message = self._grammar.messages.get(name)
        return [message.template] if message else []

    def _edits(self, of_spelling: bool) -> list[Edit]:
        draft = self._draft
        edits = self._proofreader.edits(draft.text, of_spelling, len(draft.findings))
        return sorted(edits, key=lambda each: -each.probability)

    def _mend_spelling(self) -> list[Edit]:
        """Make the certain edits, and return the others."""
        for _ in range(_ROUNDS):
            edits = [each for each in self._edits(True) if not self._draft.touched(*each[:2])]
            certain = (self._worded(each, edits) for each in edits if each.probability >= _CERTAIN)
            if not self._make([each for each in certain if each], apart=0):
                return edits
        return []

    def _mend(self, of_spelling: list[Edit], number: int) -> bool:
        """One round. False if it changed nothing."""
        edits = sorted([*of_spelling, *self._edits(False)], key=lambda each: -each.probability)
        state, repairs = self._state(edits, number)
        suspects = list(self._suspects(edits, repairs, state))
        chances = self._proofreader.judge(self._draft, suspects)
        if state.fit.is_whole and not self._draft.findings and not number:
            self._is_doubtful = self._proofreader.is_doubtful(state, chances)
        leads = [_GRAMMAR_FIRST * (f.is_convincing and f.gives_tree) for _, f in suspects]
        order = sorted(range(len(suspects)), key=lambda n: -chances[n] - leads[n])
        accepted = [suspects[n] for n in order if chances[n] >= _EVEN]
        if not accepted or not accepted[0].facts.gives_tree:
            return self._make([each.finding for each in accepted], NEAR)
        # Other suspects may be the far end of the same clash. If not, the next round has them.
        together = [finding for finding, facts in accepted if facts.repairs and facts.gives_tree]
        together = together if accepted[0].facts.repairs else [accepted[0].finding]
        # But only this round has those of the spelling.
        topics, text = {each.topic for each in of_spelling}, self._draft.text
        respelt = [finding for finding, facts in accepted if facts.topic in topics]
        return self._make(together + [f for f in respelt if _is_apart(text, f, together, NEAR)], 0)

    def _make(self, findings: list[Finding], apart: int) -> bool:
        """Make the changes of the findings, but for those too near to an earlier one."""
        text, made = self._draft.text, list[Finding]()
        for each in findings:
            if _is_apart(text, each, made, apart):
                made.append(each)
        for each in sorted(made, key=lambda finding: -finding.start):
            self._draft.add(each)
        return self._draft.text != text

    def _search_in(self, text: str) -> Search:
        if text not in self._searches:
            self._searches[text] = self._search(text)
        return self._searches[text]

    def _state(self, edits: list[Edit], number: int) -> tuple[Round, list[Repairs]]:
        draft = self._draft
        search = self._search_in(draft.text)
        repairs = []
        if search.forest or not _is_crowded(draft.text, edits):
            repairs = search.repairs([each[:2] for each in edits if each.probability >= _POSSIBLE])
        unknown = len(search.forest.unknown_words)
        is_needed = search.forest or repairs or any(each.probability >= LIKELY for each in edits)
        fit, self._odd_places = self._fit(search) if is_needed else (NO_FIT, [])
        state = Round.of(number, len(draft.findings), draft.text, unknown, fit, repairs, edits)
        return state, repairs

    def _fit(self, search: Search) -> tuple[Fit, list[tuple[int, float]]]:
        found = self._proofreader.oddness(search.tree) if search.tree else []
        if not found:
            return search.fit, []
        total = math.log(math.fsum([math.exp(odds) for _, odds in found]))
        tokens = search.forest.lattice.tokens
        return search.fit._replace(oddness=total), [(tokens[n].start, odds) for n, odds in found]

    def _suspects(
        self, edits: list[Edit], repairs: list[Repairs], state: Round
    ) -> Iterator[Suspect]:
        text, repaired = self._draft.text, set[str]()
        likely = [each for each in edits if each.probability >= LIKELY]
        facts = partial(Facts.of, text, edits, self._odd_places, state)
        for group in repairs:
            for finding in group.findings:
                start, end = finding.start, finding.end
                repaired.update(spliced(text, start, end, each) for each in finding.replacements)
                if self._may_change(finding):
                    finding = _likeliest_first(text, finding, likely)
                    yield Suspect(finding, facts(finding, group, NO_FIT))
        best = {each[:2]: each for each in reversed(likely)}
        ranked = sorted(best.values(), key=lambda each: -each.probability)[:_MOST_SUSPECTS]
        is_hopeless = not state.fit.is_whole and (
            _is_crowded(text, edits) or state.fit.pieces > _MOST_PIECES
        )
        for rank, edit in enumerate(ranked):
            worded, new = self._worded(edit, edits), spliced(text, *edit[:3])
            if worded and self._may_change(worded) and new not in repaired:
                is_parsed = rank < _MOST_PARSED and not is_hopeless
                after = self._fit(self._search_in(new))[0] if is_parsed else NO_FIT
                yield Suspect(worded, facts(worded, None, after))

    def _may_change(self, finding: Finding) -> bool:
        """A misspelt word may still have the wrong form. Any other is changed only once."""
        return all(
            each in self._respelt for each in self._draft.touched(finding.start, finding.end)
        )

    def _worded(self, edit: Edit, edits: list[Edit]) -> Finding | None:
        """None if the grammar has no message for the edit: nothing is reported without a reason."""
        grounds, glosses = edit.reason(), self._grammar.glosses
        if (message := self._grammar.messages.get(grounds.message)) is None:
            return None
        fields = dict(grounds.fields)
        for name, values in (grounds.values or {}).items():
            fields[name] = " ".join(glosses.get(each, each) for each in values)
        least = _ALTERNATIVE * edit.probability
        others = (
            each.replacement for each in edits if each[:2] == edit[:2] and each.probability >= least
        )
        replacements = list(dict.fromkeys([edit.replacement, *others]))
        text = fill(message.template, lambda field: fields.get(field, ""))
        return Finding(edit.start, edit.end, message.kind, text, replacements)


def _is_crowded(text: str, edits: list[Edit]) -> bool:
    """The grammar is then asked in the next round, when the plainest errors are gone."""
    expected = math.fsum([each.probability for each in edits if each.signs.support >= 0])
    return expected >= _CROWDED and text.count(" ") >= _LONG_SENTENCE


def _is_apart(text: str, finding: Finding, others: list[Finding], blanks: int) -> bool:
    gaps = [(min(finding.end, other.end), max(finding.start, other.start)) for other in others]
    return all(start < end and text.count(" ", start, end) >= blanks for start, end in gaps)


def _likeliest_first(text: str, finding: Finding, edits: list[Edit]) -> Finding:
    """Among the replacements that the grammar accepts, the neighbours choose: Vielen Dank."""
    chances = {spliced(text, *each[:3]): each.probability for each in reversed(edits)}

    def rank(replacement: str) -> float:
        return -chances.get(spliced(text, finding.start, finding.end, replacement), 0.0)

    return replace(finding, replacements=sorted(finding.replacements, key=rank))
