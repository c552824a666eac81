"""Cutting German text into sentences and tokens. Start with `tokenizer.py`."""

from unigram.german.text.tokenizer import OPAQUE, abbreviations
