"""The transducer cascade that segments a compound and checks its links.

The model is from Junczys-Dowmunt (2005), "Ein Finite-State-Modell für einfach und mehrfach
zusammengesetzte Komposita", chapter 3. A reading is a row of segments, each its letters, its tags
and "#": druck+V#er+I#wartung+N+FM+S3+P3#.

    segmentation    the Kleene closure of the lexicon: every way to spell the word
    syllables       adds +M to segments of several syllables, and -M to the others
    suffixes        adds the class of each segment's ending
    distribution    accepts modifiers that obey all linking rules, followed by one head
"""

from collections.abc import Iterable
from typing import NamedTuple

from unigram.fst.minimization import minimize
from unigram.fst.operations import (
    compose,
    concatenate,
    intersect,
    one_of,
    plus,
    star,
    string,
    subtract,
    union,
)
from unigram.fst.transducer import EPSILON, Symbols, Transducer
from unigram.morphology.linking import Condition, Linking, LinkingRule

LINK, END = "+I", "#"
LETTERS = frozenset("abcdefghijklmnopqrstuvwxyzäöüß")
OTHER_LETTER = "<other>"


def letters(text: str) -> Symbols:
    """`text` in the cascade's alphabet."""
    return tuple([letter if letter in LETTERS else OTHER_LETTER for letter in text])


def segment(text: str, tags: Iterable[str]) -> Symbols:
    """A segment as the cascade reads and writes it."""
    return (*letters(text), *tags, END)


def _link(link: str) -> Symbols:
    return segment(link, [LINK]) if link else ()


class Cascade(NamedTuple):
    """The three transducers that follow segmentation."""

    syllables: Transducer
    suffixes: Transducer
    distribution: Transducer

    @classmethod
    def compile(cls, linking: Linking) -> "Cascade":
        compiler = _Compiler(linking)
        return cls(compiler.syllables(), compiler.suffixes(), compiler.distribution())

    def for_segments(self) -> "SegmentRules":
        return SegmentRules(minimize(compose(self.syllables, self.suffixes)), self.distribution)


class SegmentRules:
    """The cascade as it bears on one segment, with its two taggers composed."""

    def __init__(self, tagger: Transducer, distribution: Transducer) -> None:
        self._tagger, self._distribution = tagger, distribution
        self._next = [
            {read: target for read, _, target in tagger.arcs(state)}
            for state in range(tagger.state_count)
        ]
        self._tags: dict[tuple[int, str], Symbols] = {}

    def tags(self, text: str, tags: str) -> Symbols:
        """`tags` with the syllable and suffix tags of `text`; none if they are out of order."""
        # The tagger copies letters deterministically, so stems that reach one state fare alike.
        state, arcs = 0, self._next
        for letter in text:
            state = arcs[state][letter if letter in LETTERS else OTHER_LETTER]
        if (state, tags) not in self._tags:
            outputs = self._tagger.lookup(segment(text, tags.split()))
            self._tags[state, tags] = next(iter(outputs), ())[len(text) : -1]
        return self._tags[state, tags]

    def allows(self, tags: Symbols, link: str) -> bool:
        """Whether the rules let `link` follow a segment with `tags`. They ignore its letters."""
        bare = segment("", tags)
        return bool(self._distribution.lookup(bare + _link(link) + bare))


class _Compiler:
    def __init__(self, linking: Linking) -> None:
        self.linking = linking
        self.anything = minimize(star(one_of([*LETTERS, OTHER_LETTER])))
        self.any_link = self.links(linking.links)
        self.any_segment = self.segments(self.anything)

    def segments(self, spelling: Transducer, condition: Condition = ()) -> Transducer:
        """The segments with such a spelling and such tags, up to their "#"."""
        choices = []
        for index, (name, tags) in enumerate(self.linking.positions.items()):
            free = tags if name == "category" else [*tags, EPSILON]
            choices.append(one_of(condition[index] if condition and condition[index] else free))
        return minimize(concatenate(spelling, *choices))

    def links(self, links: Iterable[str]) -> Transducer:
        return minimize(union(*(string(_link(link)) for link in links)))

    def tagger(self, classes: Iterable[tuple[Transducer, str]], otherwise: str) -> Transducer:
        """Adds to each segment the tag of the first class that holds it, and passes links on."""
        rest, taggers = self.any_segment, []
        for members, tag in [*classes, (self.any_segment, otherwise)]:
            taggers.append(concatenate(intersect(rest, members), string([END], [tag, END])))
            rest = subtract(rest, members)
        return minimize(plus(union(self.any_link, *taggers)))

    def syllables(self) -> Transducer:
        vowels = set("".join(self.linking.nuclei))
        consonants = star(one_of({*LETTERS, OTHER_LETTER} - vowels))
        nucleus = union(string(()), *map(string, self.linking.nuclei))
        monosyllable = concatenate(consonants, nucleus, consonants)
        return self.tagger([(self.segments(monosyllable), "-M")], "+M")

    def suffixes(self) -> Transducer:
        classes = [
            (self.segments(concatenate(self.anything, union(*map(string, endings))), on), tag)
            for tag, on, endings in self.linking.suffixes
        ]
        return self.tagger(classes, "-SA")

    def distribution(self) -> Transducer:
        # Each rule tolerates the categories it does not speak of, so one intersection of all
        # equals the union of NK1 & ... & NK13, VK and AK.
        head = concatenate(self.any_segment, string([END]))
        naive = minimize(concatenate(head, self.links(["", *self.linking.links])))
        modifier = intersect(
            naive, *(subtract(naive, self.breaches(r)) for r in self.linking.rules)
        )
        return minimize(concatenate(plus(modifier), head))

    def breaches(self, rule: LinkingRule) -> Transducer:
        """The segments that the rule describes, each with a link that it does not allow."""
        forbidden = self.links({"", *self.linking.links} - set(rule.links))
        return concatenate(self.segments(self.anything, rule.segments), string([END]), forbidden)
