"""Reading one categorial category: atoms, families, `var`, slashes and their modifiers."""

import re

from unigram.errors import NotationError, Place, suggestion
from unigram.features.terms import NAME, Term, category
from unigram.features.types import STRUCTURE
from unigram.grammar.categorial import (
    EITHER_WAY,
    FLAG,
    MAX_SLASHES,
    OFFERED,
    CategorialGrammar,
    functor,
    too_many_slashes,
)
from unigram.notations.avm import AvmReader
from unigram.notations.declarations import Source
from unigram.scanner import Scanner

_NAME = re.compile(r"\w+")
_FLAGS = re.compile(r"\[(\w+(?: *, *\w+)*)\]")
_FLAGGED = re.compile(rf"\b(\w++){_FLAGS.pattern}")
_SLASH = re.compile(r"([\\/])([.,_]{0,2})")
_BRACKET = re.compile(r"""'[^'\n]*'|"[^"\n]*"|[][()]|\n(?=\S)|\Z""")
_OFFERS, _ASKS, _UNSAID = "offers", "asks", "unsaid"


class Vocabulary:
    """The names that a lexicon has declared so far, and all flags that it ever gives an atom."""

    def __init__(self, source: Source, atoms: list[str]) -> None:
        self.atoms = atoms
        self.families: dict[str, Scanner] = {}
        self.flags: dict[str, set[str]] = {}
        sources = [source]
        for each in sources:
            sources += each.includes.values()
            for atom, flags in _FLAGGED.findall(each.scanner.text):
                self.flags.setdefault(atom, set()).update(flags.replace(",", " ").split())

    def check_atom(self, name: str, place: Place) -> None:
        if name not in self.atoms:
            close = suggestion(name, [*self.atoms, *self.families])
            hint = close or f"declare it above: :- {', '.join([*self.atoms, name])}"
            raise NotationError(f'"{name}" is neither an atom nor a family', place, hint)


class CategoryReader:
    """Reads at the position of an `AvmReader`, which reads the features of atoms for it.

    NLTK's flags are not symmetric: an argument slot `NP[sg]` asks for the flag, and a result
    `NP[sg]` offers it, while a plain `NP` as a result does not. So each atom is read in a role.
    """

    def __init__(self, avm: AvmReader, vocabulary: Vocabulary, grammar: CategorialGrammar) -> None:
        self.avm, self.scanner, self.builder = avm, avm.scanner, avm.builder
        self.vocabulary, self.grammar = vocabulary, grammar

    def read(self, is_wanted: bool = False) -> Term:
        return self._category(_ASKS if is_wanted else _OFFERS, 0)

    def bare_atom(self, name: str) -> Term:
        hierarchy = self.builder.hierarchy
        return hierarchy[name] if hierarchy is not None and name in hierarchy else category(name)

    def _category(self, role: str, depth: int) -> Term:
        """An operand's role depends on the slash after it, so the slashes are found first."""
        scanner = self.scanner
        starts, slashes = [self._pass_over_operand()], []
        while slash := scanner.match(_SLASH):
            slashes.append(slash)
            starts.append(self._pass_over_operand())
        end, depth = scanner.position, depth + len(slashes)
        if depth > MAX_SLASHES:
            raise too_many_slashes()
        # Lambek's A\B\C/D/E is (A\(B\C))/D/E: the result stands between the two kinds of slash.
        centre = sum(slash[1] == "\\" for slash in slashes) if self.grammar._is_lambek else 0
        for slash in slashes[:centre]:
            if slash[1] == "/":
                hint = "write (A/B)\\C or A/(B\\C)"
                raise NotationError("A/B\\C is ambiguous", scanner.place(*slash.span()), hint)
        steps = [(i, i) for i in reversed(range(centre))]
        steps += [(i, i + 1) for i in range(centre, len(slashes))]
        term = self._operand(starts[centre], role, depth)
        for slash_number, operand in steps:
            inner = _ASKS if role == _OFFERS else _UNSAID
            argument = self._operand(starts[operand], inner, depth)
            term = self._functor(term, slashes[slash_number], argument, role)
        scanner.position = end
        return term

    def _functor(self, result: Term, slash: re.Match[str], argument: Term, role: str) -> Term:
        modes: dict[str, Term] = {}
        if role == _OFFERS and "_" not in slash[2]:
            modes = {"composes": "," not in slash[2], "crosses": "." not in slash[2]}
        if role == _OFFERS:
            modes["generic"] = argument is self.builder.variables.get("var")
        way = "left" if slash[1] == "\\" else "right"
        is_exact = role == _OFFERS or self.grammar._strict_slashes
        return functor(result, way if is_exact else EITHER_WAY[way], argument, **modes)

    def _pass_over_operand(self) -> int:
        scanner = self.scanner
        start = scanner.skip()
        if scanner.peek() != "(":
            scanner.require(_NAME, "a category")
        if scanner.text[scanner.position : scanner.position + 1] in ("(", "["):
            depth, opening = 0, scanner.position
            for symbol in _BRACKET.finditer(scanner.text, opening):
                if symbol[0] in ("", "\n"):
                    raise NotationError(
                        f'this "{scanner.text[opening]}" is not closed', scanner.place(opening)
                    )
                depth += (symbol[0] in "[(") - (symbol[0] in "])")
                if not depth:
                    scanner.position = symbol.end()
                    break
        return start

    def _operand(self, start: int, role: str, depth: int) -> Term:
        scanner = self.scanner
        scanner.position = start
        if scanner.take("("):
            term = self._category(role, depth)
            if not scanner.take(")"):
                raise scanner.unexpected('a slash or ")"')
            return term
        name = scanner.require(_NAME, "a category")[0]
        if name == "var":
            return self.builder.variable("var")
        if name in self.vocabulary.families:
            return self._family(name, role, depth)
        self.vocabulary.check_atom(name, scanner.place(start, scanner.position))
        flags = _FLAGS.match(scanner.text, scanner.position)
        if flags or not scanner.text.startswith("[", scanner.position):
            return self._flagged(name, flags[1].replace(",", " ").split() if flags else [], role)
        scanner.position = start
        self._pass_over_operand()
        avm = AvmReader(scanner.at(start), self.builder, self.avm.templates)
        avm.foreign_slash = scanner.position
        atom = avm.whole(avm.category)
        with self.avm.blame(start):
            return self.builder.conjoin(atom, self._flagged(name, [], role))

    def _flagged(self, name: str, flags: list[str], role: str) -> Term:
        features: dict[str, Term] = {}
        if role == _OFFERS:
            features = {FLAG + flag: False for flag in self.vocabulary.flags.get(name, ())}
        features |= {FLAG + flag: True if role == _ASKS else OFFERED for flag in flags}
        hierarchy = self.builder.hierarchy
        if hierarchy is not None and name in hierarchy:
            return self.builder.node(features, hierarchy[name])
        return self.builder.node({NAME: name, **features}, STRUCTURE)

    def _family(self, name: str, role: str, depth: int) -> Term:
        """A family is read again for each use, with variables of its own but the entry's `var`."""
        if self.scanner.text.startswith("[", self.scanner.position):
            raise NotationError(
                f'the family "{name}" takes no features', self.scanner.place(self.scanner.position)
            )
        builder, families = self.builder, self.vocabulary.families
        builder.count_parts()
        definition = families.pop(name)
        outer, builder.variables = builder.variables, {"var": builder.variable("var")}
        try:
            avm = AvmReader(definition.at(definition.position), builder, self.avm.templates)
            return CategoryReader(avm, self.vocabulary, self.grammar)._category(role, depth)
        finally:
            families[name], builder.variables = definition, outer
