"""From users' files to sentences and words, each with its place in the file, and corrections back.

Start with `inputs.py`, which chooses a reader for each file. Plain text is a stream. Any other
format is read whole into a `document.py`, whose prose is text with a map (`passages.py`). Each
format has one reader, which `sources.py` lists, and which fills in a `prose.py`.
"""

from unigram.documents.document import Annotation, Document
from unigram.documents.inputs import Inputs
from unigram.documents.passages import Passage, about_prose, edited
from unigram.documents.prose import SourcePiece
from unigram.documents.sentences import Location, Sentence, Window, read_sentences
from unigram.documents.sources import (
    FORMATS,
    SOURCE_FORMATS,
    document_of,
    format_of,
    read_document,
    sentences_in,
    sentences_of,
    sentences_of_pieces,
)
from unigram.documents.treebanks import with_unique_names
from unigram.documents.words import InputWord
