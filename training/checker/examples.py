"""Sentences with their errors marked: learners' own, partly corrected ones, and planted ones."""

import gzip
import re
from collections.abc import Iterator
from itertools import groupby, takewhile
from pathlib import Path
from random import Random
from typing import NamedTuple

from unigram.german.proofreading.edits import Proposal

SPELLING = ("R:SPELL", "R:ORTH")
MISSING_MARK = "M:PUNCT"
OTHER_CORRECTION = 0.3
"""The label of an edit that changes a wrong word, but not as the annotators did."""
TWO_WAY = ("an", "auf", "hinter", "in", "neben", "über", "unter", "vor", "zwischen")
OTHER_CASE = {"der": "die", "die": "der", "das": "dem", "den": "dem", "dem": "den das"}
OTHER_CASE |= {"einer": "eine", "eine": "einer", "ein": "einem", "einen": "einem"}
OTHER_CASE |= {"einem": "einen ein", "im": "ins", "ins": "im"}
DROPPED = ("der", "die", "das", "ein", "eine", "einen", "sich", "mich", "uns", "es")


class Row(NamedTuple):
    """A token. `R:` replaces it, `U:` removes it, and `M:` puts the correction before it."""

    token: str
    edit: str = "-"
    right: str = "-"


Rows = list[Row]


def read_learners(path: Path) -> list[Rows]:
    blocks = path.read_text("utf-8").strip().split("\n\n")
    return [[Row(*line.split("\t")) for line in block.split("\n")] for block in blocks]


def read_prose(folder: Path) -> Iterator[str]:
    for path in sorted(folder.glob("prose-*.txt.gz")):
        yield from gzip.decompress(path.read_bytes()).decode().splitlines()


def text_of(rows: Rows) -> str:
    text = " ".join(row.token for row in rows)
    return re.sub(r" ([,.?!;:)])(?= |$)", r"\1", text).replace("( ", "(")


def corrected(rows: Rows, is_mended) -> tuple[Rows, int]:
    """The rows with the chosen errors corrected, and the number of those."""
    result, count = [], 0
    for (edit, right), run in groupby(rows, key=lambda row: row[1:]):
        run = list(run)
        if edit == "-" or not is_mended(edit):
            result += run
            continue
        count += 1
        new = [Row(token) for token in right.split()] if edit[0] != "U" else []
        if edit[0] == "M":
            new = [each for row in run for each in (*new, Row(row.token))]
        result += new
    return result, count


def all_mended(rows: Rows) -> Rows:
    return corrected(rows, lambda _: True)[0]


def with_one_error(rows: Rows, place: int) -> Rows:
    """The rows with all errors corrected, but for the one that begins at a place."""
    end = place + len(list(takewhile(lambda row: row[1:] == rows[place][1:], rows[place:])))
    return [*all_mended(rows[:place]), *rows[place:end], *all_mended(rows[end:])]


class Example:
    """A sentence as text, and the label of any edit to it."""

    def __init__(self, rows: Rows, mended: int = 0, weight: float = 1.0, text: str = "") -> None:
        self.rows, self.mended, self.weight = rows, mended, weight
        self.text = text or text_of(rows)
        self.spans, position = [], 0
        for row in rows:
            position = self.text.index(row.token, position) + len(row.token)
            self.spans.append((position - len(row.token), position))

    def label(self, edit: Proposal) -> float | None:
        """1 for the annotators' own correction, and None where their marks cannot tell."""
        old = self.text[edit.start : edit.end]
        if not old or edit.replacement.lower().endswith(f" {old.lower()}"):
            return self._of_insertion(edit.start, edit.replacement.split()[0].lower())
        rows = [
            r
            for r, (a, b) in zip(self.rows, self.spans, strict=True)
            if a < edit.end and b > edit.start
        ]
        if all(row.edit == "-" for row in rows):
            return 0.0
        if all(row.edit in ("-", MISSING_MARK) for row in rows):
            return None
        is_exact = rows[0].right == edit.replacement or (
            not edit.replacement and rows[0].edit[0] == "U"
        )
        return 1.0 if is_exact else OTHER_CORRECTION

    def _of_insertion(self, position: int, word: str) -> float | None:
        n = next((n for n, (_, end) in enumerate(self.spans) if end > position), None)
        if n is None or self.rows[n].edit == "-":
            is_in_correction = n and self.rows[n - 1].right.endswith(f" {word}")
            return float(bool(is_in_correction))
        row = self.rows[n]
        if row.right.lower().split()[:1] == [word]:
            return 1.0
        if word == ",":
            return OTHER_CORRECTION if row.edit == MISSING_MARK else None
        return None if row.edit == MISSING_MARK else 0.75 if row.edit[0] == "M" else 0.4


class Planter:
    """Plants in correct sentences the errors that learners made, as often as they made them."""

    def __init__(self, learners: list[Rows], random: Random) -> None:
        self._random = random
        self._written: dict[str, list[Row]] = {}
        self._seen: dict[str, int] = {}
        for rows in learners:
            for row in all_mended(rows):
                self._seen[row.token] = self._seen.get(row.token, 0) + 1
            for row in rows:
                is_simple = row.edit.endswith(":FORM") or row.edit in ("R:ADP", "R:OTHER", "M:DET")
                if is_simple and row.right.isalpha():
                    self._written.setdefault(row.right, []).append(row)

    def plant(self, rows: Rows, forms) -> Rows | None:
        """One error. `forms` gives the other forms of a word. None if the dice found no place."""
        random, n = self._random, self._random.randrange(len(rows))
        token, dice = rows[n].token, self._random.random()
        following = rows[n + 1].token if n + 1 < len(rows) else ""
        known = self._written.get(token, [])
        if token == "," and following:
            return [*rows[:n], Row(following, MISSING_MARK, ","), *rows[n + 2 :]]
        if not token.isalpha():
            return None
        if random.random() < 5 * len(known) / (self._seen.get(token, 0) + 10):
            row = random.choice(known)
            if row.edit[0] == "M":
                return (
                    [*rows[:n], Row(following, row.edit, token), *rows[n + 2 :]]
                    if following
                    else None
                )
            new = [row]
        elif dice < 0.16 and len(token) > 4:
            new = [Row(self._typo(token), "R:SPELL", token)]
        elif dice < 0.25 and n and len(token) > 3:
            new = [Row(token[0].swapcase() + token[1:], "R:ORTH", token)]
        elif dice < 0.5 and (others := forms(token, not n)):
            new = [Row(random.choice(others), "R:ANY:FORM", token)]
        elif dice < 0.515 and following.isalpha():
            new = [rows[n], Row(",", "U:PUNCT")]
        elif dice < 0.52:
            new = [rows[n], Row(token.lower(), "U:OTHER")]
        elif token in ("sich", "zu", "es") and following.isalpha():
            return [*rows[:n], Row(following, "M:OTHER", token), *rows[n + 2 :]]
        else:
            return None
        return (
            None if new[0] == Row(token, new[0].edit, token) else [*rows[:n], *new, *rows[n + 1 :]]
        )

    def plant_form(self, rows: Rows, forms) -> Rows | None:
        """One wrong form, if thirty throws of the dice give any."""
        tries = (self.plant(rows, forms) or [] for _ in range(30))
        return next((new for new in tries if any(row.edit.endswith(":FORM") for row in new)), None)

    def plant_choice(self, rows: Rows, confused: dict[str, list[str]]) -> Rows | None:
        """A mistake that may leave the sentence a tree: a confusion, a case, a dropped word."""
        options: dict[str, list[tuple[int, list[Row]]]] = {}
        for n, ((before, *_), (token, *_), (after, *_)) in enumerate(
            zip([Row(""), *rows], rows, rows[1:], strict=False)
        ):
            for other in confused.get(token, ()):
                kind = "preposition" if len(confused[token]) > 9 else "word"
                options.setdefault(kind, []).append((n, [Row(other, "R:OTHER", token), Row(after)]))
            if before.lower() in TWO_WAY or token in ("im", "ins"):
                for other in OTHER_CASE.get(token, "").split():
                    new = [Row(other, "R:DET:FORM", token), Row(after)]
                    options.setdefault("case", []).append((n, new))
            if token.lower() in DROPPED and after.isalpha():
                kind = "article" if token.lower() in OTHER_CASE else "pronoun"
                new = [Row(after if n else after.capitalize(), "M:OTHER", token)]
                options.setdefault(kind, []).append((n, new))
        if not options:
            return None
        n, new = self._random.choice(options[self._random.choice(sorted(options))])
        return [*rows[:n], *new, *rows[n + 2 :]]

    def _typo(self, word: str) -> str:
        random = self._random
        n = random.randrange(1, len(word) - 1)
        a, b = word[:n], word[n:]
        simpler = re.sub(r"(.)\1|(?<=[aeiouäöü])h|(?<=i)e", r"\1", word, count=1)
        plain = word.translate(str.maketrans("äöü", "aou"))
        letter = random.choice("eeinrstahdlgu")
        options = [
            a + b[1:],
            a + b[0] + b,
            a + b[1] + b[0] + b[2:],
            a + letter + b[1:],
            a + letter + b,
        ]
        return random.choice([*options, *(each for each in (simpler, plain) if each != word)])
