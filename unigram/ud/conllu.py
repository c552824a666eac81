"""A sentence's best analysis in CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Sequence
from itertools import groupby
from unicodedata import normalize

from unigram.base.text import one_line
from unigram.parsing import PackedForest, Tree
from unigram.ud.dependencies import Dependent, dependencies

_UNIVERSAL_TAGS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
_PARTS_OF_SPEECH = frozenset(_UNIVERSAL_TAGS.split())
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*")


def conllu_block(forest: PackedForest, trees: Sequence[Tree], name: str | int) -> str:
    """The lines of one sentence, with the empty one after them; nothing if it has no tokens."""
    grammar, tokens = forest.grammar, forest.lattice.tokens
    nodes = dependencies(grammar, forest.lattice, trees)
    if grammar.morphology:
        grammar.morphology.adjust_dependencies(nodes)
    ids = {node: str(position) for position, node in enumerate(nodes, 1)}
    lines = [f"# sent_id = {name}", f"# text = {one_line(forest.text)}"]
    lines.append(f"# status = {forest.status}")
    if forest.status == "limit":
        lines.append(f"# limit = {one_line('; '.join(forest.notes))}")
    for position, group in groupby(nodes, key=lambda node: node.token):
        words, token = list(group), tokens[position]
        written = one_line(forest.text[token.start : token.end])
        is_glued = any(each.start == token.end for each in tokens[position + 1 : position + 2])
        spacing = "SpaceAfter=No" if is_glued else "_"
        if len(words) == 1:
            lines.append(_row(words[0], written, ids, spacing))
        else:
            span = f"{ids[words[0]]}-{ids[words[-1]]}"
            lines.append("\t".join([span, written, *"_" * 7, spacing]))
            lines += [_row(word, word.form, ids, "_") for word in words]
    return normalize("NFC", "\n".join(lines)) + "\n\n" if nodes else ""


def _row(node: Dependent, form: str, ids: dict[Dependent, str], spacing: str) -> str:
    """What a morphology has in other terms than UD's goes into the columns XPOS and MISC."""
    features, others = [], [spacing] * (spacing != "_")
    for name, value in node.features.items():
        tag = f"{name}={value}"
        if not _FEATURE.fullmatch(tag):
            values = sorted({_capitalised(each) for each in value.split(",")}, key=str.lower)
            if not all(_FEATURE.fullmatch(f"{_capitalised(name)}={each}") for each in values):
                others.append(re.sub(r"[\s|]", "_", tag))
                continue
            tag = f"{_capitalised(name)}={','.join(values)}"
        features.append(tag)
    tags = "|".join(sorted(features, key=str.lower))
    pos = (node.pos, "") if node.pos in _PARTS_OF_SPEECH else ("X", "_".join(node.pos.split()))
    head = ids[node.head] if node.head else "0"
    cells = [form, one_line(node.lemma), *pos, tags, head, node.function, "", "|".join(others)]
    return "\t".join([ids[node], *(cell or "_" for cell in cells)])


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
