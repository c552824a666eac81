"""Cutting a German sentence into tokens.

One regular expression finds words, numbers and marks. What it cannot know is whether a dot or an
apostrophe belongs to the word before it, which the tables in `lexicon/german` and the neighbouring
tokens decide.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from unigram.base.errors import NotationError, Place
from unigram.base.files import bundled, read_table
from unigram.grammar import Token

QUOTES = "\"'`„“”‟‚‘’«»‹›"
OPAQUE = "\N{MATHEMATICAL ITALIC CAPITAL X}"
"""Stands for code, a formula or an address in the text of a document. It is read as a name."""

_INVISIBLE = "\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe0e\ufe0f\ufeff"
_ACCENTS = "\u0300-\u036f"
_UNCLEAN = re.compile(f"[{_INVISIBLE}{_ACCENTS}]")
# Normalising takes quadratic time in the number of accents on one letter, hence the bound.
_CLUSTER = re.compile(f"[^{_INVISIBLE}](?:[{_INVISIBLE}]?[{_ACCENTS}]){{0,30}}")
_PLAIN = str.maketrans("’ʼ\u2010\u2011", "''--")
_FALSE_APOSTROPHE = re.compile(r"(?<=\w)[‘´`](?=\w)")
_BROKEN_WORD = re.compile(
    rf"([-\u00ad])(?<=[\w{_ACCENTS}].)[ \t]*+(?:\r\n?|\n)[ \t]*+"
    rf"(?=(\w[\w{_ACCENTS}\u00ad]{{0,20}}))"
)

_TOKEN = re.compile(
    rf"""
    (?:https?://|ftp://|www\.) (?: [.,;:!?']* (?: [^\s.,;:!?<>()\[\]{QUOTES}] | \(\w*\) ) )++
    | \w[\w.+-]{{0,63}}+ @ [\w-]+ (?:\.[\w-]+)+                     # e-mail address
    | (?:[\w-]{{1,63}}+\.){{1,4}} (?:de|at|ch|eu|com|org|net|info) \b (?:/[\w/-]*)?
    | (?:km/h|und/oder|°C) \b
    | \d\d?\.\s\d\d?\.\s\d{{4}} \b                                  # 3. 10. 1990
    | \d{{1,3}} (?:[ \u00a0\u2009\u202f]\d{{3}}\b)+ (?:,\d+)?       # 10 000
    | (?P<word>
        (?: (?<![^\s(/]) [-−] (?=[a-zäöü\d]) )?                     # -export, -5
        [^\W_]
        (?: [^\W_] | [{_ACCENTS}]
          | (?:[-'_]|\.-) [^\W_]                                    # E-Mail, O'Neill, Dipl.-Ing
          | (?<=\d) (?: [.,:/–]\d | %-?[a-z] | ,[-–]-?(?!\w) )      # 3,5  12:30  5%ig  10,-
          | (?<=[A-Z]) &[A-Z]
          | (?:[*:·]|/-?) (?:in\b|innen)                            # Lehrer*innen
          | (?<=[a-zE][a-z]{{2}}) (?:[*:·]|/-?) e\b                     # ein*e
          | (?:(?<=[a-z]e)|(?<=[a-z]e[rms])) (?:[*:·]|/-?) [rnms]\b # jede*r
          | (?<=[a-z]) [*:·] (?:die|de[rnms]|sie|er|ih[nmr]\w*|sein\w*)\b (?=\s\w)
        )*+
        (?: -(?=[\s,/)]|$) )?                                       # Frühlings-
      )
    | '(?:s|n|ne[mnr]?) \b (?!')
    | \.{{2,4}} | [!?]{{1,3}} | -- | `` | '' | §§ | \S
    """,
    re.VERBOSE,
)
_DOTTED = re.compile(r"\s{0,2}[^\W\d_]{1,4}\.")
_INITIALS = re.compile(r"(?:[^\W\d_]\.){2,}")
_ORDINAL_OR_INITIAL = re.compile(r"(?:\d{1,3}[./–-])?\d{1,3}|10{3,}|[IVX]{1,6}|[A-ZÄÖÜ]")
_FULL_STOP = re.compile(rf"\.(?:[.{QUOTES}]|[\s)\]{QUOTES}]*+$)")
_NUMBER_AHEAD = re.compile(r"\s*+(?:\d|[IVX]+\b)")
_WORD_AHEAD = re.compile(r"\s++\w")
_CLITIC = re.compile(r"(?<=\w)'(?:s|n|ne[mnr]?)$")


def tokenize(text: str) -> list[Token]:
    """The tokens of one sentence. Offsets refer to `text`; a token's own text is fit for look-up.

    >>> [token.text for token in tokenize("Am 3. Mai gibt’s z. B. 10 000 Rosen.")]
    ['Am', '3.', 'Mai', 'gibt', "'s", 'z.B.', '10000', 'Rosen', '.']
    """
    clean, starts, ends = _clean(text)
    return [
        Token("".join(clean[start:end].split()), starts[start], ends[end - 1])
        for start, end in _spans(clean)
    ]


def normalized_word(word: str) -> str:
    """A word as it is looked up: composed, without invisible marks, and with plain hyphens."""
    return word if word.isascii() else _clean(word)[0]


@cache
def abbreviations() -> dict[str, str]:
    """The kind of each abbreviation: `inner`, `final` or `word`, as the table explains."""
    path = bundled("lexicon") / "german" / "abbreviations.tsv"
    kinds = {}
    for line, (form, kind) in read_table(path, 2):
        if kind not in ("inner", "final", "word"):
            message = f'expected the kind inner, final or word, found "{kind}"'
            raise NotationError(message, Place(str(path), line))
        kinds[form] = kind
    return kinds


@cache
def word_list(name: str) -> frozenset[str]:
    """The words of a bundled table that has nothing else."""
    rows = read_table(bundled("lexicon") / "german" / name, 1)
    return frozenset(word for _, (cell,) in rows for word in cell.split())


@cache
def _contractions() -> frozenset[str]:
    rows = read_table(bundled("lexicon") / "german" / "contractions.tsv", 4)
    return frozenset(cells[0] for _, cells in rows)


def _clean(text: str) -> tuple[str, Sequence[int], Sequence[int]]:
    """The text in plain, composed letters, and where each of them starts and ends in `text`."""
    text = _FALSE_APOSTROPHE.sub("'", text.translate(_PLAIN))
    text = _BROKEN_WORD.sub(_rejoined, text)
    if not _UNCLEAN.search(text) and unicodedata.is_normalized("NFC", text):
        return text, range(len(text)), range(1, len(text) + 1)
    letters, starts, ends = [], [], []
    for cluster in _CLUSTER.finditer(text):
        visible = re.sub(f"[{_INVISIBLE}]", "", cluster[0]) if len(cluster[0]) > 1 else cluster[0]
        composed = unicodedata.normalize("NFC", visible)
        letters.append(composed)
        # Accents that do not compose share out the cluster, so that no two tokens overlap.
        cuts = [min(cluster.start() + n, cluster.end() - 1) for n in range(len(composed))]
        starts += cuts
        ends += [*cuts[1:], cluster.end()]
    return "".join(letters), starts, ends


def _rejoined(found: re.Match[str]) -> str:
    """Blot out the line break within a word, and its hyphen unless the word has one there."""
    hyphen, rest = found[1], found[2]
    if hyphen == "-" and rest in word_list("after_truncation.tsv"):
        return found[0]
    return ("" if rest[0].islower() else hyphen).ljust(len(found[0]), "\N{SOFT HYPHEN}")


def _spans(text: str) -> Iterator[tuple[int, int]]:
    # Where ‚ and ‘ pair up as they should, they say nothing about apostrophes.
    single_quotes = ("'",) if "‚" in text and "‘" in text else ("'", "‚", "‘", "`")
    end, after_word, quoted = 0, False, False
    while match := _TOKEN.search(text, end):
        start, end = match.span()
        if word := match["word"]:
            if cut := _clitic_start(word, after_word):
                yield start, start + cut
                start += cut
            elif text.startswith(".", end):
                end = _abbreviation_end(text, start, end, after_word) or _dot_end(text, start, end)
            elif not quoted and _takes_apostrophe(word, text, end):
                end += 1
        elif match[0] in single_quotes:
            quoted = bool(text[end : end + 1].strip()) and not text[start - 1 : start].isalnum()
        after_word = bool(word)
        yield start, end


def _clitic_start(word: str, after_word: bool) -> int:
    """Where the 's of geht's starts, or 0. Names (bei McDonald's) and für's stay whole."""
    clitic = _CLITIC.search(word) if "'" in word else None
    if not clitic or (after_word and word[0].isupper()) or word.lower() in _contractions():
        return 0
    return clitic.start()


def _takes_apostrophe(word: str, text: str, end: int) -> bool:
    """Whether an apostrophe follows that marks a genitive (Hans') or a dropped letter (hab')."""
    if not text.startswith("'", end) or text.startswith("''", end):
        return False
    if word[0].isupper():
        return word.endswith(("s", "ß", "x", "z", "ce"))
    return word.isalpha() and bool(_WORD_AHEAD.match(text, end + 1))


def _abbreviation_end(text: str, start: int, dot: int, after_word: bool) -> int | None:
    """The end of the longest abbreviation that starts with the word before `dot`."""
    ends = [dot + 1]
    while len(ends) < 4 and (part := _DOTTED.match(text, ends[-1])):
        ends.append(part.end())
    for end in reversed(ends):
        form = "".join(text[start:end].split())
        kind = _kind(form, after_word)
        if kind and (kind != "word" or _NUMBER_AHEAD.match(text, end)):
            return end
        if _INITIALS.fullmatch(text, start, end):
            return end
    return None


def _kind(form: str, after_word: bool) -> str | None:
    """The kind of an abbreviation, also in a compound (Bestell-Nr.) or capitalised (Ca.)."""
    kinds = abbreviations()
    if kind := kinds.get(form) or kinds.get(form.rpartition("-")[2]):
        return kind
    if form.endswith("str."):
        return "final"
    return None if after_word else kinds.get(form[0].lower() + form[1:])


def _dot_end(text: str, start: int, dot: int) -> int:
    """The end of the word before `dot`: an ordinal or an initial takes any dot but the last."""
    takes_dot = _ORDINAL_OR_INITIAL.fullmatch(text, start, dot) and not _FULL_STOP.match(text, dot)
    return dot + 1 if takes_dot else dot
