"""Where the German treebanks of Universal Dependencies differ from the grammar's own heads."""

from unigram.ud import Dependent, conform

_OF_THE_CLAUSE = ("nsubj", "expl", "cc", "mark", "aux", "punct", "advcl", "conj", "parataxis")
_NOMINAL = ("NOUN", "PROPN")
_CASES = ("Nom", "Acc", "Dat", "Gen")
_USUAL_VALUES = (*_CASES, "Prep", "Ind", "3", "Sing", "Masc")
_SHARE_CASE = ("compound", "flat", "conj", "appos")
_BY_PART_OF_SPEECH = {"ADP": "case", "SCONJ": "mark", "CCONJ": "cc", "ADV": "advmod", "DET": "det"}


def adjust(nodes: list[Dependent]) -> None:
    """Change a sentence's dependencies in place."""
    for position, node in enumerate(nodes):
        head = node.head
        if head is None:
            continue
        if node.function == "dep":
            node.function = _BY_PART_OF_SPEECH.get(node.pos, "dep")
        elif node.function == "det" and node.features.get("Poss"):
            node.function = "det:poss"
        elif node.function == "det" and node.pos == "PROPN":
            node.function = "nmod:poss"
        elif node.function == "acl:relcl" and head.pos in ("VERB", "AUX"):
            _find_antecedent(node, nodes[:position])
    for node in nodes:
        head = node.head
        if head and node.function == "xcomp" and head.lemma == "sein" and head.function != "cop":
            _promote(node, head, "cop", nodes)
        elif head and node.function == "aux" and node.pos == "VERB":
            _promote(node, head, "xcomp", [n for n in nodes if n.function in _OF_THE_CLAUSE])
    for node in nodes:
        _mark_passive(node, nodes)
        verb = node.head
        if verb and node.function == "mark" and node.pos == "PART" and verb.function == "ccomp":
            verb.function = "xcomp"  # An infinitive with "zu" has no subject of its own.
        if node.pos in _NOMINAL:
            node.features["Case"] = _case(node)
        if node.pos == "AUX" and not node.function.startswith(("aux", "cop")):
            node.pos = "VERB" if node.lemma != "sein" else node.pos
        elif node.function == "advmod" and node.pos in ("ADP", "INTJ"):
            node.pos = "ADV"  # "bis zu zehn", "komm bitte"
    conform(nodes)
    for node in nodes:
        for tag, value in node.features.items():
            if "," in value:
                node.features[tag] = _choice(node, tag, value.split(","), nodes)


def _choice(node: Dependent, tag: str, values: list[str], nodes: list[Dependent]) -> str:
    """The likeliest of the values that a form leaves open and the tree does not show."""
    head, wanted = node.head, []
    if tag == "AdpType":
        wanted = ["Post"] if head and head.token < node.token else []
    elif tag == "Person":
        verb = head if node.function.startswith(("aux", "cop")) else node
        subjects = (n for n in nodes if n.head is verb and n.function.startswith("nsubj"))
        wanted = [subject.features.get(tag, "3") for subject in subjects]
    elif head and node.function.startswith(("det", "amod", "case")):
        wanted = [head.features.get(tag, "")]
    return next((each for each in (*wanted, *_USUAL_VALUES) if each in values), values[0])


def _promote(node: Dependent, head: Dependent, function: str, movable: list[Dependent]) -> None:
    """Make a word the head in place of its own head: a predicate, or "lassen" and its kin."""
    for other in movable:
        if other.head is head:
            other.head = node
    node.attach(head.head, head.function)
    head.attach(node, function)


def _find_antecedent(clause: Dependent, before: list[Dependent]) -> None:
    """A relative clause after the right bracket belongs to the last noun of the clause before."""
    nouns = [each for each in before if each.pos in _NOMINAL and each.head is clause.head]
    if nouns:
        clause.head = nouns[-1]


def _case(node: Dependent) -> str:
    """A word whose ending leaves its case open has the one of its place, or of its whole name."""
    if "Case" in node.features:
        cases = node.features["Case"].split(",")
    else:
        bound = node.bound()
        cases = [case for case in _CASES if case.lower() in bound][:1] or list(_CASES)
    if node.head and node.function in _SHARE_CASE and (shared := _case(node.head)) in cases:
        return shared
    return min(cases, key=_CASES.index)


def _mark_passive(node: Dependent, nodes: list[Dependent]) -> None:
    verb = node.head
    if node.function != "aux" or node.lemma != "werden" or verb is None:
        return
    if verb.features.get("VerbForm") == "Part":
        node.function = "aux:pass"
        for other in nodes:
            if other.head is verb and other.function == "nsubj":
                other.function = "nsubj:pass"
