"""From a repaired tree to errors in words: what is wrong, with which other word, by which rule."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from unigram.checker.verdict import Finding
from unigram.checker.wording import SHORT_PHRASE, Failure, replay, word_failure
from unigram.features.terms import Graph
from unigram.grammar import Analysis, Grammar, Rule, fill
from unigram.parsing import Arc, Lattice, Tree, Word, differences_between, part_of

_PORTIONS = {"first": slice(1), "rest": slice(1, None), "init": slice(-1), "last": slice(-1, None)}
_NEIGHBOURS = 3
"""How far apart two words may be, and still be reported as one error."""
_NEARLY_AS_LIKELY = 0.45


class Reason(NamedTuple):
    """A finding. If it comes from changed words, the tokens for which replacements are due."""

    finding: Finding
    first: int | None = None
    last: int | None = None
    site: str = ""
    """The categories of the phrase and of the daughter where unification failed: `NP/Det`."""


class Explainer:
    """Explains the repairs in one tree."""

    def __init__(
        self,
        grammar: Grammar,
        lattice: Lattice,
        lexical_rules: Mapping[str, list[Rule]],
        tree: Tree,
    ) -> None:
        self.grammar, self.lattice, self.tree = grammar, lattice, tree
        self._lexical_rules = lexical_rules
        self._mother = {id(each): node for node in tree.nodes() for each in node.daughters}

    def diagnoses(self) -> list[Reason] | None:
        """The errors in the order of the text; None if one rests on a guess or has no reason."""
        found = [self._misplaced(node) for node in self.tree.nodes() if node.rule.notes.error]
        found += map(self._wrong_forms, self._groups())
        certain = [diagnosis for diagnosis in found if diagnosis]
        return (
            sorted(certain, key=lambda d: d.finding.start) if len(certain) == len(found) else None
        )

    def _groups(self) -> list[list[Word]]:
        """The changed words, with neighbours that must change together in one group."""
        groups: list[list[Word]] = []
        for word in self.tree.words():
            if word.repair_cost is None:
                continue
            if groups and self._belong_together(groups[-1][-1], word):
                groups[-1].append(word)
            else:
                groups.append([word])
        return groups

    def _belong_together(self, a: Word, b: Word) -> bool:
        """Whether they are neighbours, and each, left as written, clashes in a phrase with both."""
        if b.token - a.token > _NEIGHBOURS:
            return False
        failures = [self._replay([word]) for word in (a, b)]
        return all(each and {a.token, b.token} <= {*_tokens(each.node)} for each in failures)

    def _replay(self, words: Sequence[Word]) -> Failure | None:
        written = {self._mother[id(word)]: self._as_written(word) for word in words}
        return (
            replay(self.tree, written, self.grammar.start_graph) if all(written.values()) else None
        )

    def _as_written(self, word: Word) -> list[Graph]:
        """The likeliest categories of the written word that are like the repaired one's."""
        node, source = self._mother[id(word)], word.written
        if source is None:
            spelling = self.lattice.tokens[word.token].text
            arcs = [Arc(word, rule) for rule in self._lexical_rules.get(spelling, ())]
        else:
            arcs = [arc for arc in self.lattice.arcs[word.start] if arc.word.end == word.end]
        options = [
            (other, part_of(rule.graph, 0))
            for other, rule in arcs
            if rule and self.grammar.label(rule.graph, rule.parts[0]) == node.label
        ]
        if source is not None:
            # The repaired lemma comes first: it may have gained a particle that stands apart.
            for lemma in (_lemma(word), source.lemma):
                options = [each for each in options if _lemma(each[0]) == lemma] or options
            # "bellen" for "bellt" is a mistake of number, though "bellen" is an infinitive as well.
            kinds = {self._is_far(g, node.category) for w, g in options if _extends(w, source)}
            options = [
                each
                for each in options
                if self._is_far(each[1], node.category) == min(kinds or [False])
            ] or options
        least = min((other.cost for other, _ in options), default=0.0)
        return [graph for other, graph in options if other.cost <= least + _NEARLY_AS_LIKELY]

    def _is_far(self, written: Graph, repaired: Graph) -> bool:
        """Whether a reading differs in a feature that is more than agreement: it has a message."""
        differences = differences_between(written, repaired)
        return any(each.path[-1] in self.grammar.messages for each in differences if each.path)

    def _wrong_forms(self, words: list[Word]) -> Reason | None:
        first, last = words[0].token, words[-1].token
        start, end = self.lattice.tokens[first].start, self.lattice.tokens[last].end
        failure = self._replay(words)
        worded = failure and word_failure(self.grammar, failure)
        if not failure or not worded:
            return None
        head = self._head(failure.partner) if failure.partner else self._governor(failure.culprit)
        evidence = [*failure.culprit.words(), *(failure.partner or failure.culprit).words()]
        is_close = len(_tokens(failure.culprit)) <= SHORT_PHRASE
        if any(map(_is_guess, evidence if is_close else [])) or (head and _is_assumed(head)):
            return None
        partner = _tokens(failure.partner) if failure.partner else range(0)
        if head and not 0 < len(partner) <= SHORT_PHRASE:
            partner = range(head.token, head.token + 1)
        fields = {
            "word": self._text(range(first, last + 1)),
            "phrase": self._text(self._core(failure.culprit, first, last)),
            "other": self._text(partner),
            "head": self._text([head.token] if head else partner),
            "found": worded.found,
            "wanted": worded.wanted,
        }
        text = fill(worded.message.template, lambda field: fields.get(field, ""))
        rule = failure.node.rule.cite(worded.path)
        conflict = self._span(partner) if any(map(str.isalnum, fields["other"])) else None
        finding = Finding(start, end, worded.message.kind, text, [], rule, conflict)
        return Reason(finding, first, last, f"{failure.node.label}/{failure.culprit.label}")

    def _core(self, phrase: Tree, first: int, last: int) -> range:
        """A phrase up to its head or its faulty words, without the attributes after them."""
        tokens, head = _tokens(phrase), self._head(phrase)
        if head is None or len(tokens) <= SHORT_PHRASE:
            return tokens
        return range(min(tokens[0], first), max(head.token, last) + 1)

    def _misplaced(self, node: Tree) -> Reason | None:
        """The finding of an error rule. Its span is the part of the text that its fix changes."""
        rule, tokens = node.rule, _tokens(node)
        head = self._head(node) if len(node.daughters) > 1 else self._governor(node)
        if not tokens or any(map(_is_guess, node.words())) or (head and _is_assumed(head)):
            return None
        if len(tokens) == 1 and node.words()[0].repair_cost is not None:
            return None  # Two faults in one word are no longer a mistake.

        def field(name: str) -> str:
            if not name[0].isdigit():
                return self._text([head.token] if name == "head" and head else tokens)
            number, *rest = name.split(".")
            daughters = node.daughters[int(number) - 1 : int(number)]
            words = [w for d in daughters for w in ([d] if isinstance(d, Word) else d.words())]
            if rest[1:]:
                analysis = words[0].analysis if words else None
                return analysis.syntax.get(rest[1], "") if analysis else ""
            chosen = words[_PORTIONS[rest[0]]] if rest else words
            return self._text([word.token for word in chosen])

        assert rule.notes.error is not None
        kind, template = self.grammar.messages[rule.notes.error]
        start, end = self._span(tokens) or (0, 0)
        replacements = []
        if rule.notes.fix is not None:
            fixed = " ".join(fill(rule.notes.fix, field).split()).replace(" ,", ",")
            if "{" not in rule.notes.fix and not tokens[0] and self.lattice.text[start].isupper():
                fixed = fixed[:1].upper() + fixed[1:]
            start, end, replacement = _narrow(self.lattice.text, start, end, fixed)
            replacements.append(replacement)
        finding = Finding(start, end, kind, fill(template, field), replacements, rule.cite())
        return Reason(finding)

    def _head(self, node: Tree | Word | None) -> Word | None:
        """The word at the end of the chain of head daughters, if the rules mark one."""
        while isinstance(node, Tree):
            number = node.rule.notes.head or (1 if len(node.daughters) == 1 else 0)
            node = node.daughters[number - 1] if number else None
        return node

    def _governor(self, node: Tree) -> Word | None:
        """The head of the smallest phrase that contains the node and is not headed by it."""
        inside = _tokens(node)
        above: Tree | None = node
        while above:
            head = self._head(above)
            if head and head.token not in inside:
                return head
            above = self._mother.get(id(above))
        return None

    def _text(self, tokens: Sequence[int]) -> str:
        return " ".join(self.lattice.stretch(tokens[0], tokens[-1]).split()) if tokens else ""

    def _span(self, tokens: Sequence[int]) -> tuple[int, int] | None:
        places = self.lattice.tokens
        return (places[tokens[0]].start, places[tokens[-1]].end) if tokens else None


def _tokens(node: Tree) -> range:
    words = node.words()
    return range(words[0].token, words[-1].token + 1) if words else range(0)


def _lemma(word: Word) -> str | None:
    return word.analysis.lemma if word.analysis else None


def _extends(word: Word, reading: Analysis) -> bool:
    """Whether the word is this reading, perhaps with more tags."""
    own = word.analysis
    return (
        own is not None
        and own.features == reading.features
        and all(
            not set(value.split(",")).isdisjoint(own.syntax.get(tag, value).split(","))
            for tag, value in reading.syntax.items()
        )
    )


def _is_guess(word: Word) -> bool:
    return bool(word.analysis and word.analysis.guessed)


def _is_assumed(word: Word) -> bool:
    return bool(word.analysis and (word.analysis.guessed or word.analysis.assumed))


def _narrow(text: str, start: int, end: int, fixed: str) -> tuple[int, int, str]:
    """The span and its replacement without the words at both ends that stay as they are."""
    if not fixed:  # What is dropped takes the blank before it along.
        return len(text[:start].rstrip()), end, ""
    old, new = text[start:end].split(), fixed.split()
    while len(old) > 1 and len(new) > 1 and old[0] == new[0]:
        start = text.index(old[1], start + len(old[0]))
        del old[0], new[0]
    while len(old) > 1 and len(new) > 1 and old[-1] == new[-1]:
        end = len(text[: end - len(old[-1])].rstrip())
        del old[-1], new[-1]
    return start, end, " ".join(new)
