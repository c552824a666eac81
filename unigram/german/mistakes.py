"""The forms that a writer may have meant instead of a word, and the cost of each mistake."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from unigram.german.lexicon.notation import number, rows, share_a_value
from unigram.grammar import Analysis

_MARKED = ("Style", "Measure")
"""Tags of forms that are right in their place, but that a correction should not propose."""
_SAYS_SOMETHING_BY_ITS_ABSENCE = ("Zu",)


class Mistakes:
    """The table `slips.tsv`."""

    def __init__(self, folder: Path) -> None:
        self._costs: dict[tuple[str, str], float] = {}
        self._swaps: dict[tuple[str, str], list[tuple[str, float]]] = {}
        for place, (parts_of_speech, tag, cost) in rows(folder / "slips.tsv", 3):
            for pos in parts_of_speech.split():
                written, swap, meant = tag.partition(">")
                if swap:
                    self._swaps.setdefault((pos, written), []).append((meant, number(cost, place)))
                else:
                    self._costs[pos, tag] = number(cost, place)

    def confused_lemmas(self, written: Analysis) -> list[tuple[str, float]]:
        return self._swaps.get((written.pos, written.lemma), [])

    def cost(
        self, written: Analysis, forms: Iterable[Analysis]
    ) -> Iterator[tuple[Analysis, float]]:
        """Those of the forms that differ from the written one by likely mistakes alone."""
        ours = {**written.features, **written.syntax}
        for form in forms:
            if form.form == written.form or any(tag in form.syntax for tag in _MARKED):
                continue
            theirs = {**form.features, **form.syntax}
            if form.lemma != written.lemma:
                theirs = dict(form.features)
            changed = [
                tag
                for tag in ours.keys() & theirs.keys()
                if ours[tag] != theirs[tag] and not share_a_value(ours[tag], theirs[tag])
            ]
            changed += [t for t in _SAYS_SOMETHING_BY_ITS_ABSENCE if (t in ours) != (t in theirs)]
            if all((written.pos, tag) in self._costs for tag in changed):
                sources = [f"from {t}={ours.get(t)}" for t in changed]
                changed += [f"{t}={v}" for t in changed for v in theirs.get(t, "").split(",")]
                changed += sources
                yield form, sum(self._costs.get((written.pos, t), 0.0) for t in sorted(changed))
