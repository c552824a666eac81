"""Checking a text for a server: sentence by sentence in the workers, and no sentence twice."""

import asyncio
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from unigram.base.errors import UnigramError, as_note
from unigram.checker import Check, Finding
from unigram.documents import Passage, SourcePiece, about_prose, sentences_of, sentences_of_pieces
from unigram.parser import Parser
from unigram.server.grammars import described
from unigram.server.workers import WorkerPool

FILE_SECONDS = 60
"""For finding the sentences of a whole document, or for loading a grammar."""
_REMEMBERED_CHARACTERS = 2_000_000
_WARM_UP = "Er sagt dass er vieleicht mit die Katzenfutterbahn kommt."
"""It needs all the tables that are compiled or loaded on demand."""

Verdicts = dict[str, Check]
"""By the text of the sentence."""


class TextChecker:
    """Checks with `jobs` copies of a parser at a time, and leaves out the kinds in `skip`."""

    def __init__(self, parser: Parser, skip: set[str], jobs: int) -> None:
        self.workers, self._skip = WorkerPool(jobs, partial(_install, parser)), skip
        self._remembered: OrderedDict[str, Check] = OrderedDict()
        self._characters, self._glosses = 0, parser.grammar.glosses

    def name_of(self, kind: str) -> str:
        """A kind of error in the language of the messages."""
        return self._glosses.get(f"label-{kind}", kind)

    async def sentences(
        self, source: str | list[SourcePiece], format: str = "plain"
    ) -> list[Passage]:
        if isinstance(source, str):
            call = partial(sentences_of, _encodable(source), format)
        else:
            pieces = [
                SourcePiece(_encodable(text), means and _encodable(means)) for text, means in source
            ]
            call = partial(sentences_of_pieces, pieces)
        return await self.workers.run(call, FILE_SECONDS)

    async def check(self, sentences: Sequence[Passage], verdicts: Verdicts) -> None:
        """Add the verdicts that are missing. A caller who stops waiting keeps those so far."""
        missing = []
        for text in dict.fromkeys(each.text for each in sentences if each.text not in verdicts):
            if text in self._remembered:
                self._remembered.move_to_end(text)
                verdicts[text] = self._remembered[text]
            else:
                missing.append(text)
        texts = iter(missing)

        # A text has only a few sentences in the queue at a time, so a short one soon gets a turn.
        async def take_turns() -> None:
            for text in texts:
                verdicts[text] = await self._verdict(text)

        await asyncio.gather(*(take_turns() for _ in range(self.workers.size)))

    async def tree(self, sentence: str) -> dict[str, Any]:
        return await self.workers.run(partial(_tree, _encodable(sentence)))

    async def _verdict(self, text: str) -> Check:
        try:
            verdict = await self.workers.run(partial(_check, text, self._skip))
        except UnigramError as error:
            return Check(text, "unsure", notes=[as_note(error)], reached_limit=True)
        self._characters += len(text) * (text not in self._remembered)
        self._remembered[text] = verdict
        while self._characters > _REMEMBERED_CHARACTERS:
            self._characters -= len(self._remembered.popitem(last=False)[0])
        return verdict


def errors_in(
    sentences: Sequence[Passage], verdicts: Verdicts
) -> Iterator[tuple[Passage, Finding]]:
    for sentence in sentences:
        if verdict := verdicts.get(sentence.text):
            yield from ((sentence, error) for error in verdict.errors)


def unchecked(sentences: Sequence[Passage], verdicts: Verdicts) -> Iterator[tuple[Passage, str]]:
    """Each sentence that was stopped at a limit, with a message that says so."""
    for sentence in sentences:
        if (verdict := verdicts.get(sentence.text)) and verdict.reached_limit:
            yield sentence, f"this sentence was not checked: {verdict.notes[0]}"


def _encodable(text: str) -> str:
    """JSON can hold half of a surrogate pair. A mark of the same length takes its place."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


# What runs in a worker.

_parser: Parser


def _install(parser: Parser) -> None:
    global _parser
    _parser = parser
    parser.check(_WARM_UP)


def _check(text: str, skip: set[str]) -> Check:
    return about_prose(_parser.check(text, skip=skip))


def _tree(sentence: str) -> dict[str, Any]:
    return described(_parser, sentence, 1)
