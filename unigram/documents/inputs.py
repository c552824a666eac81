"""The input of a run, from texts and files, as one stream of sentences or words."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from stat import S_ISREG
from typing import TypeAlias, TypeVar, cast

from unigram.base.decoding import BAD_BYTE, Decoder
from unigram.base.errors import InputError, LimitError, Place, UnigramError, warn
from unigram.base.files import STANDARD_INPUT, blocks, opened, position_after
from unigram.documents.document import Document
from unigram.documents.passages import Passage
from unigram.documents.sentences import (
    Sentence,
    Splitter,
    Window,
    read_sentences,
    with_given_tokens,
)
from unigram.documents.sources import document_of, format_of, read_document, sentences_in
from unigram.documents.treebanks import is_conllu, read_conllu
from unigram.documents.words import InputWord, read_words, with_completions, words_of
from unigram.german.text import OPAQUE
from unigram.grammar import Grammar, split_lines

_MOST_WARNINGS = 10
_Item = TypeVar("_Item")
_Reader: TypeAlias = Callable[[Window, str | None], Iterable[_Item | UnigramError]]


class Inputs:
    """Texts, then files; None is standard input. A fault is reported, and the reading goes on.

    All have the `format`, if one is given. Else a text is plain, and a file's extension decides.
    """

    def __init__(
        self,
        texts: Iterable[str],
        files: Sequence[str | None],
        encoding: str | None,
        report: Callable[[UnigramError], None],
        format: str | None = None,
    ) -> None:
        self._format = format and format_of(None, format)
        self._texts, self.files, self._encoding, self._report = texts, files, encoding, report
        self.decoder = Decoder("", encoding)
        """That of the file that is being read."""
        self._window, self._earlier_bytes = Window(()), 0
        self._bytes_of_document = 0.0

    def has_documents(self) -> bool:
        return any(format_of(file, self._format) != "plain" for file in self.files or [None])

    def is_typed(self) -> bool:
        return None in self.files and sys.stdin is not None and sys.stdin.isatty()

    def size(self) -> int | None:
        """The bytes in all files, unless one is a pipe or a terminal."""
        total = 0
        for file in self.files:
            with suppress(OSError, ValueError):
                status = os.stat(0 if file is None else file)
                if not S_ISREG(status.st_mode):
                    return None
                total += status.st_size
        return total or None

    def position(self) -> float:
        """About how many bytes of the files have been handed out."""
        share = self._window.offset / max(1, self.decoder.characters)
        return self._earlier_bytes + self._bytes_of_document + share * self.decoder.size

    def sentences(
        self, grammar: Grammar, lines: bool = False, tokenized: bool = False, gaps: bool = False
    ) -> Iterator[Sentence]:
        """With `gaps`, the sentences add up to the whole input, and some have no text.

        Only a grammar with a morphology knows where a sentence ends; for others, a line is one.
        """
        split = _splitter(grammar, lines)

        def read_text(window: Window, file: str | None) -> Iterator[Sentence]:
            found = read_sentences(window, file, split, by_line=not file and self.is_typed())
            return map(with_given_tokens, found) if tokenized else found

        def read_file(window: Window, file: str | None) -> Iterable[Sentence | UnigramError]:
            if is_conllu(window, file):
                return read_conllu(window, file, file or STANDARD_INPUT)
            sentences = read_text(window, file)
            return _ending_a_line(sentences) if len(self.files) > 1 else sentences

        def read_prose(document: Document) -> Iterator[Sentence]:
            return (each for _, each in self.sentences_of(document, grammar, lines, tokenized))

        def everything() -> Iterator[Sentence]:
            for text in self._checked_texts():
                if self._format in (None, "plain"):
                    yield from read_text(Window([text]), None)
                    yield Sentence("", after="\n")
                else:
                    yield from read_prose(self._document_of(text))
            yield from self._from_files(read_file, read_prose)

        return (sentence for sentence in everything() if sentence.text or gaps)

    def sentences_of(
        self, document: Document, grammar: Grammar, lines: bool = False, tokenized: bool = False
    ) -> Iterator[tuple[Passage, Sentence]]:
        """Each sentence of a document with its map, and as a job takes it."""
        opens_file = True
        for passage in self._passages(document):
            found = sentences_in(passage, _splitter(grammar, lines))
            for each in found:
                jumps = tuple(document.locations(each))
                after = "\n\n" if each is found[-1] else " "
                sentence = Sentence(each.text, *jumps[0][1][:3], after=after, jumps=jumps)
                sentence = sentence._replace(opens_file=opens_file)
                yield each, with_given_tokens(sentence) if tokenized else sentence
                opens_file = False

    def documents(self) -> Iterator[Document]:
        """Each text and each file whole, even a plain one, but none that they read in."""
        yield from map(self._document_of, self._checked_texts())
        for file in self.files:
            for document in self._document(file, format_of(file, self._format)):
                if document.is_text and is_conllu(Window([document.source]), file):
                    self._report(InputError("CoNLL-U cannot be rewritten", Place(document.name)))
                    continue
                for name in self._included(document, self._named()):
                    warn(
                        f"it reads in {name}, which is changed only if you name it",
                        Place(document.name),
                    )
                yield document

    def words(self) -> Iterator[InputWord]:
        def read_file(window: Window, file: str | None) -> Iterator[InputWord | UnigramError]:
            if not is_conllu(window, file):
                yield from read_words(window, file)
                return
            for each in read_conllu(window, file, file or STANDARD_INPUT):
                if isinstance(each, UnigramError):
                    yield each
                else:
                    yield from with_completions(each.text[a:b] for a, b in each.tokens or ())

        def read_prose(document: Document) -> Iterator[InputWord]:
            words = words_of(passage.text for passage in self._passages(document))
            return (w for w in words if OPAQUE not in w.text and any(map(str.isalnum, w.text)))

        if self._format in (None, "plain"):
            yield from words_of(self._checked_texts())
        else:
            yield from chain.from_iterable(map(read_prose, map(self._document_of, self._texts)))
        for word in self._from_files(read_file, read_prose):
            yield word._replace(text=BAD_BYTE.sub("\N{REPLACEMENT CHARACTER}", word.text))

    def _checked_texts(self) -> Iterator[str]:
        for text in self._texts:
            if not isinstance(text, str):
                raise InputError(f"each text must be a string, not {type(text).__name__}")
            yield text

    def _from_files(
        self, read: _Reader[_Item], read_prose: Callable[[Document], Iterable[_Item]]
    ) -> Iterator[_Item]:
        seen = self._named()
        for file in self.files:
            self._earlier_bytes += self.decoder.size
            name = STANDARD_INPUT if file is None else file
            self.decoder = Decoder(name, self._encoding, keeps_bad_bytes=True)
            format = format_of(file, self._format)
            if format == "plain":
                yield from self._streamed(file, read)
                continue
            waiting = deque([file])
            while waiting:
                for document in self._document(waiting.popleft(), format):
                    yield from read_prose(document)
                    waiting.extendleft(reversed(list(self._included(document, seen, name))))

    def _streamed(self, file: str | None, read: _Reader[_Item]) -> Iterator[_Item]:
        self._window, is_first = Window(self._blocks(file)), True
        try:
            for item in read(self._window, file):
                if isinstance(item, UnigramError):
                    self._report(item)
                elif is_first and file and isinstance(item, Sentence) and item.text:
                    is_first = False
                    yield cast(_Item, item._replace(opens_file=True))
                else:
                    yield item
        except InputError as error:
            self._report(error)

    def _blocks(self, file: str | None) -> Iterator[str]:
        bad_bytes, is_blank = _BadBytes(STANDARD_INPUT if file is None else file), True
        with opened(file) as stream:
            for text in blocks(stream, self.decoder):
                bad_bytes.warn_of(text)
                is_blank = is_blank and not text.strip()
                yield text
        if is_blank and not (file is None and self.is_typed()):
            warn(
                "the input is empty" if file is None else "the file is empty", Place(bad_bytes.name)
            )

    def _document(self, file: str | None, format: str) -> Iterator[Document]:
        """The document, unless it cannot be read."""
        try:
            document = read_document(file, format, self._encoding)
        except (InputError, LimitError) as error:
            self._report(error)
            return
        if not document.source.strip() and document.is_text:
            warn("the file is empty", Place(document.name))
        elif not document.passages and not document.included:
            warn("the document holds no prose", Place(document.name))
        _BadBytes(document.name).warn_of(document.source)
        yield document

    def _document_of(self, text: str) -> Document:
        data = text.encode(errors="replace")
        return document_of("<text>", data, format_of(None, self._format), "utf-8")

    def _passages(self, document: Document) -> Iterator[Passage]:
        for number, passage in enumerate(document.passages):
            self._bytes_of_document = len(document.data) * number / len(document.passages)
            yield passage
        self._earlier_bytes += len(document.data)
        self._bytes_of_document = 0

    def _named(self) -> set[str]:
        return {os.path.realpath(file) for file in self.files if file and "\0" not in file}

    def _included(self, document: Document, seen: set[str], main: str = "") -> Iterator[str]:
        """The files that LaTeX would read in, and that are not `seen` yet.

        Someone else's document may name any file, so only those within its folder are read.
        """
        folder = Path(main or document.name).parent
        for name, offset in document.included:
            path = folder / (name if name.endswith(".tex") else f"{name}.tex")
            real = os.path.realpath(path)
            if not os.path.isfile(real) or not Path(real).is_relative_to(folder.resolve()):
                message = f"{path.name} is left out: there is no such file in the document's folder"
                if not os.path.isfile(folder / name) or name.endswith(".tex"):
                    warn(message, Place(*document.locate(offset)[:3]))
            elif real not in seen:
                seen.add(real)
                yield str(path)


class _BadBytes:
    """Warns of the first few lines of a file that have a byte which could not be decoded."""

    def __init__(self, name: str) -> None:
        self.name, self._position = name, (1, 1)
        self._lines: set[int] = set()

    def warn_of(self, block: str) -> None:
        start = 0
        for found in BAD_BYTE.finditer(block):
            if len(self._lines) >= _MOST_WARNINGS:
                return
            self._position = position_after(block[start : found.start()], *self._position)
            start = found.start()
            if self._position[0] not in self._lines:
                self._lines.add(self._position[0])
                message = f"byte 0x{ord(found[0]) & 0xFF:02x} is not valid here, so its sentence"
                rest = "; further ones are not named" * (len(self._lines) == _MOST_WARNINGS)
                hint = "if the whole file has another encoding, name that (--encoding)"
                place = Place(self.name, *self._position)
                warn(f"{message} cannot be read{rest}", place, hint * (len(self._lines) == 1))
        self._position = position_after(block[start:], *self._position)


def _splitter(grammar: Grammar, lines: bool) -> Splitter:
    morphology = None if lines else grammar.morphology
    return morphology.split_sentences if morphology else split_lines


def _ending_a_line(sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    """A file's sentences, and a line end if it lacks one, so that the next does not run on."""
    last = Sentence("", after="\n")
    for last in sentences:
        yield last
    if not (last.before + last.text + last.after).endswith(("\n", "\r")):
        yield Sentence("", after="\n")
