"""A word's way through the compound cascade, as styled lines of text."""

from collections.abc import Iterator

from rich.text import Text

from unigram.display.phrases import counted
from unigram.display.quoting import printable
from unigram.morphology.stages import Explanation, Reading, Removal

_PURPOSES = {
    "segmentation": "every way to spell the word with stems and links (+I)",
    "syllables": "+M: several syllables, -M: one",
    "suffixes": "the class of each segment's ending",
    "distribution": "those that obey the linking rules",
}
_ADDING_A_TAG = ("syllables", "suffixes")


def explanation_lines(explanation: Explanation) -> Iterator[Text]:
    word = printable(explanation.word)
    yield Text.assemble((word, "bold"), "  ", (counted(explanation.naive, "naive reading"), "dim"))
    if not explanation.naive:
        yield Text("  no row of known stems and links spells it", "dim")
        if "-" in word:
            yield Text("  the cascade reads no hyphens: ask for each piece on its own", "dim")
        return
    for name, total, readings in explanation.stages:
        yield _heading(name, total, _PURPOSES[name])
        for reading in readings:
            yield Text.assemble("  ", _reading(reading, name in _ADDING_A_TAG))
        yield from _more(total - len(readings))
    if removed := explanation.naive - explanation.stages[-1].total:
        yield _heading("removed", removed, "each at its first fault")
        for removal in explanation.removed:
            yield Text.assemble("  ", _reading(removal.reading, False))
            yield _why(removal)
        yield from _more(removed - len(explanation.removed))


def _heading(name: str, total: int, purpose: str) -> Text:
    return Text.assemble((name, "cyan"), f"  {counted(total, 'reading')}  ", (purpose, "dim"))


def _more(count: int) -> list[Text]:
    return [Text(f"  and {count:,} more", "dim")] if count else []


def _reading(reading: Reading, last_tag_is_new: bool) -> Text:
    segments = []
    for text, tags in reading:
        old = len(tags) - (last_tag_is_new and len(tags) > 1)
        new = ("".join(tags[old:]), "green")
        segments.append(Text.assemble(text, ("".join(tags[:old]), "dim"), new))
    return Text(" ").join(segments)


def _why(removal: Removal) -> Text:
    price = "refused" if removal.price is None else f"allowed, at a price of {removal.price:g}"
    return Text.assemble(
        "    ", (removal.rule, "red"), f": {removal.reason}", (f"; by default {price}", "dim")
    )
