"""The known words that an unknown one may be a slip for."""

from difflib import get_close_matches

from unigram.grammar.model import Grammar


def near_spellings(grammar: Grammar, word: str) -> list[str]:
    if grammar._morphology is not None and not grammar._is_word_grammar():
        return _known_neighbours(grammar, word)
    known = sorted(grammar.words)
    other_case = [each for each in known if each.casefold() == word.casefold()]
    return other_case or get_close_matches(word, known, n=3, cutoff=0.65)


def _known_neighbours(grammar: Grammar, word: str) -> list[str]:
    """A morphology has no list of words, so it is asked about those that are one slip away."""
    assert grammar._morphology is not None
    cuts = [(word[:n], word[n:]) for n in range(len(word))] if len(word) <= 20 else []
    near = [a + b[1:2] + b[0] + b[2:] for a, b in cuts] + [a + b[0] + b for a, b in cuts]
    near += [a + b[1:] for a, b in cuts] + [word.lower(), word.capitalize()]
    costs = {}
    for form in filter(None, dict.fromkeys(near)):
        analyses = [reading.analysis for reading in grammar._morphology.readings([form])[0]]
        if known := [each.cost for each in analyses if not each.guessed and not each.split]:
            costs[form] = min(known)
    costs.pop(word, None)
    return sorted(costs, key=costs.__getitem__)[:3]
