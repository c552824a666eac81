"""The sentences of a source that is at hand as a string, as in an editor or a request."""

from collections.abc import Iterable
from pkgutil import resolve_name

from unigram.base.errors import InputError, expect, suggestion
from unigram.documents.passages import Passage, Piece, passage_of_pieces
from unigram.documents.sentences import Splitter, Window, read_sentences
from unigram.german import german_tagger

_READERS = {
    "plain": "",
    "markdown": "markdown:read_markdown",
    "html": "html:read_html",
}
SOURCE_FORMATS = tuple(_READERS)


def sentences_of(
    source: str, format: str = "plain", split: Splitter | None = None
) -> list[Passage]:
    """The sentences of a document's prose. `split` finds them, and by default knows German.

    >>> first, second = sentences_of("# Tiere\\n\\nD**ie** Hund mag `x`.", "markdown")
    >>> second.text, second.span(0, 3), second.edits(0, 3, "Der")
    ('Die Hund mag 𝑋.', (9, 14), [Edit(start=12, end=14, text='er')])
    """
    expect(source, str, "a string")
    if format not in _READERS:
        hint = suggestion(str(format), _READERS) or f"the formats are {', '.join(_READERS)}"
        raise InputError(f"unknown format {format!r}", hint=hint)
    if format == "plain":
        return sentences_in(Passage.plain(source), split)
    passages = resolve_name(f"unigram.documents.{_READERS[format]}")(source)
    return [
        each for passage in passages for each in sentences_in(passage, split) if each.has_words()
    ]


def sentences_of_pieces(pieces: Iterable[Piece], split: Splitter | None = None) -> list[Passage]:
    """The same for a source that comes cut into prose and markup.

    >>> pieces = [Piece("<b>", ""), Piece("Die"), Piece("</b>", ""), Piece(" Hund bellt.")]
    >>> sentences_of_pieces(pieces)[0].rewritten(0, 8, "Die Hunde")
    'Die</b> Hunde'
    """
    return sentences_in(passage_of_pieces(pieces), split)


def sentences_in(passage: Passage, split: Splitter | None) -> list[Passage]:
    split = split or german_tagger().split_sentences
    sentences, offset = [], 0
    for each in read_sentences(Window([passage.text]), None, split):
        offset += len(each.before)
        if each.text:
            sentences.append(passage.part(offset, offset + len(each.text)))
        offset += len(each.text) + len(each.after)
    return sentences
