"""From users' files to sentences and words, each with its place in the file, as a stream.

Start with `inputs.py`, which chooses a reader for each file.
"""

from unigram.documents.inputs import Inputs
from unigram.documents.passages import Edit, Passage, Piece, about_prose, edited
from unigram.documents.sentences import Sentence, Window, read_sentences
from unigram.documents.sources import SOURCE_FORMATS, sentences_of, sentences_of_pieces
from unigram.documents.words import InputWord
