"""Sentences in DELPH-IN's YY format, in which a tagger or a morphology hands over its tokens."""

import re
from typing import Any

from unigram.grammar import Token, compose

_BEGINNING = re.compile(r"\s*\(\s*\d+\s*,\s*\d+\s*,\s*\d+\s*,.*\"", re.DOTALL)


class YyText(str):
    """The written form between two vertices, with the tokens that begin at the first.

    Each has the number of the vertex at its end, and is otherwise as PyDelphin reads it.
    """

    tokens: list[tuple[int, Any]]


def read_yy(sentence: str) -> list[Token] | None:
    """A token for each step from vertex to vertex. None if the sentence is plain text."""
    if not _BEGINNING.match(sentence):
        return None
    from delphin.tokens import YYTokenLattice

    try:
        found = [
            each for each in YYTokenLattice.from_string(sentence).tokens if each.start < each.end
        ]
    except ValueError:
        return None
    vertices = sorted({vertex for each in found for vertex in (each.start, each.end)})
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    beginning: dict[int, list[tuple[int, Any]]] = {vertex: [] for vertex in vertices[:-1]}
    for each in found:
        beginning[each.start].append((numbers[each.end], each))
    tokens, position = [], 0
    for here in beginning.values():
        written = next((each.surface or each.form for _, each in here), "")
        text = YyText(unescaped(written))
        text.tokens = here
        position = max(position, sentence.find(f'"{written}"', position) + 1)
        tokens.append(Token(text, position, position + len(written)))
    return tokens or None


def unescaped(text: str) -> str:
    return compose(re.sub(r"\\(.)", r"\1", text))
