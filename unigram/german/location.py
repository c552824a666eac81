"""Which of the prepositions with two cases say where, because their verb names no movement.

A frame cannot say this: coordinated verbs share theirs (*wohnt hier und fährt in die Stadt*).
"""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby, pairwise
from operator import attrgetter

from unigram.german.kinds import is_noun, is_particle, is_quote, is_verb
from unigram.german.syntax_tags import SyntaxTags
from unigram.grammar.morphology import Analysis


def locative_positions(tokens: Sequence[Sequence[Analysis]], tags: SyntaxTags) -> Iterator[int]:
    """Each token has at least one reading. In doubt, a preposition is left out."""
    end = 0
    for _, group in groupby((min(each, key=attrgetter("cost")) for each in tokens), key=_divides):
        clause = list(group)
        start, end = end, end + len(clause)
        # A particle makes another verb: arbeitet sich in das Thema ein.
        has_particle = any(map(is_particle, tokens[end - 1]))
        if any(map(_has_two_cases, clause)) and not has_particle:
            readings = chain.from_iterable(tokens[start:end])
            listed = _listed(clause, tags, any("Reflex" in each.features for each in readings))
            yield from (start + position for position in _in_clause(clause, listed, tags))


def _divides(word: Analysis) -> bool:
    is_mark = word.pos == "PUNCT" and not is_quote(word)
    return is_mark or word.pos in ("CCONJ", "SCONJ")


def _has_two_cases(word: Analysis) -> bool:
    return word.pos == "ADP" and word.features.get("Case") == "Acc,Dat"


def _listed(clause: list[Analysis], tags: SyntaxTags, has_reflexive: bool) -> set[str]:
    """The prepositions that say where with all of the clause's verbs. A "zu" counts as a verb."""
    verbs = [tags.add(each) for each in clause if each.pos == "VERB" or "PartType" in each.features]
    if not verbs or (has_reflexive and any("Moves" in verb.syntax for verb in verbs)):
        return set()
    return set.intersection(*(set(verb.syntax.get("Location", "").split(",")) for verb in verbs))


def _in_clause(clause: list[Analysis], listed: set[str], tags: SyntaxTags) -> Iterator[int]:
    for position, word in enumerate(clause):
        if _has_two_cases(word) and word.lemma in listed:
            before, after = clause[:position], clause[position + 1 :]
            noun = next(filter(is_noun, after), None)
            names_place = noun is None or tags.add(noun).syntax.get("Place") != "No"
            if names_place and not _has_head_before(before) and not _has_head_after(after):
                yield position


def _has_head_before(words: list[Analysis]) -> bool:
    """Whether the next phrase may belong to one of the words: der Weg zurück in, bis in."""
    last = next((each for each in reversed(words) if is_noun(each) or is_verb(each)), None)
    follows_noun = last is not None and is_noun(last)
    return follows_noun or any(each.pos == "ADP" for each in words[-1:])


def _has_head_after(words: list[Analysis]) -> bool:
    """Whether the words end an extended attribute: in die Stadt gezogene Bauern."""
    return any(
        word.syntax.get("Use") == "Attributive" and (is_noun(previous) or previous.pos == "PRON")
        for previous, word in pairwise(each for each in words if each.pos != "ADV")
    )
