"""What the guidelines of Universal Dependencies demand of any tree, and its validator checks.

A grammar's own heads, or the guesses that join a sentence's fragments, can break these rules.
"""

from collections.abc import Iterator

from unigram.ud.dependencies import Dependent

_NOMINAL = ("NOUN", "PROPN", "PRON")
_NO_FUNCTION_WORD = ("PROPN", "ADJ", "PRON", "DET", "NUM", "AUX")
_ARGUMENTS = ("nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod")
_RIGHTWARD = ("conj", "fixed", "flat", "appos")
_ONLY = {
    "det": ("DET", "PRON"),
    "nummod": ("NUM", "NOUN", "SYM"),
    "advmod": ("ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"),
    "expl": ("PRON", "DET", "PART"),
    "aux": ("AUX",),
    "cop": ("AUX", "PRON", "DET", "SYM"),
    "punct": ("PUNCT",),
}
_NEVER = {
    "case": _NO_FUNCTION_WORD,
    "mark": (*_NO_FUNCTION_WORD, "NOUN", "INTJ"),
    "cc": (*_NO_FUNCTION_WORD, "NOUN", "INTJ", "VERB"),
}
"""With `_ONLY`, the parts of speech that a relation allows."""
_OF_ANY_WORD = ("conj", "fixed", "punct")
_DEPENDENTS = {
    "case": (*_OF_ANY_WORD, "cc", "advmod", "obl"),
    "mark": (*_OF_ANY_WORD, "cc", "advmod", "obl"),
    "det": (*_OF_ANY_WORD, "cc", "advmod", "obl", "det", "case", "flat", "compound"),
    "aux": (*_OF_ANY_WORD, "cc"),
    "cop": (*_OF_ANY_WORD, "cc"),
    "cc": _OF_ANY_WORD,
    "fixed": ("conj", "punct"),
    "punct": (),
}
"""A function word heads only these."""


def conform(nodes: list[Dependent]) -> None:
    """Change a sentence's dependencies in place, as little as the guidelines allow."""
    positions = {node: position for position, node in enumerate(nodes)}
    # A word that moves to another head, or gets another relation, may break a rule there.
    while any([_mend(node, positions) for node in nodes]) or _mend_arguments(nodes):  # noqa: C419
        pass
    _attach_punctuation(nodes, positions)


def _relation(node: Dependent) -> str:
    return node.function.partition(":")[0]


def _mend(node: Dependent, positions: dict[Dependent, int]) -> bool:
    head, relation = node.head, _relation(node)
    if head is None:
        return False
    if node.pos not in _ONLY.get(relation, (node.pos,)) or node.pos in _NEVER.get(relation, ()):
        nominal = "nmod" if head.pos in _NOMINAL else "obl"
        node.function = dict.fromkeys(_NOMINAL, nominal).get(node.pos, "dep")
    elif relation not in _DEPENDENTS.get(_relation(head), (relation,)):
        node.head = head.head
    elif relation in _RIGHTWARD and positions[node] < positions[head]:
        node.function = "dep"
    elif relation == "obl" and head.pos in _NOMINAL and _relation(head) in _ARGUMENTS:
        if any(each.head is head and _relation(each) in ("cop", "nsubj") for each in positions):
            return False
        node.function = "nmod"
    else:
        return False
    return True


def _mend_arguments(nodes: list[Dependent]) -> bool:
    """A predicate has one subject and one direct object: the first."""
    filled, is_changed = set(), False
    for node in nodes:
        relation = _relation(node)
        if relation in ("nsubj", "csubj", "obj"):
            if (slot := (node.head, relation == "obj")) in filled:
                node.function, is_changed = "dep", True
            filled.add(slot)
    return is_changed


def _attach_punctuation(nodes: list[Dependent], positions: dict[Dependent, int]) -> None:
    """No arc may cross that of a mark. A mark whose arc does goes to a phrase beside it."""
    words = [node for node in nodes if node.function != "punct"]
    arcs = [(positions[each], positions[each.head] if each.head else -1) for each in words]
    for position, node in enumerate(nodes):
        if node.function == "punct":
            for head in _heads_for(node, position, words, positions):
                first, last = sorted((position, positions[head]))
                if not any(
                    (first < a < last and not first <= b <= last)
                    or (first < b < last and not first <= a <= last)
                    for a, b in arcs
                ):
                    node.head = head
                    arcs.append((position, positions[head]))
                    break


def _heads_for(
    mark: Dependent, position: int, words: list[Dependent], positions: dict[Dependent, int]
) -> Iterator[Dependent]:
    """Its own head; then the heads of the phrases that begin or end here, the largest first."""
    if mark.head:
        yield mark.head
    following = [word for word in words if positions[word] > position][:1]
    preceding = [word for word in words if positions[word] < position][-1:]
    for word in following + preceding:
        line = [word]
        while line[-1].head:
            line.append(line[-1].head)
        yield from reversed(line)
