"""The kinds of readings that the tagger looks out for."""

from unigram.grammar.morphology import Analysis


def is_verb(analysis: Analysis) -> bool:
    return analysis.pos in ("VERB", "AUX")


def is_noun(analysis: Analysis) -> bool:
    return analysis.pos in ("NOUN", "PROPN")


def is_particle(analysis: Analysis) -> bool:
    return analysis.features.get("PartType") == "Vbp"


def is_quote(analysis: Analysis) -> bool:
    return analysis.syntax.get("Mark") == "Quote"
