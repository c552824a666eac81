"""A grammar's tokeniser: REPP (Dridan and Oepen 2012), or the LKB's older rules, which it extends.

PyDelphin reads REPP too, but cannot be given a time limit and has no rules for single tokens.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

from unigram.base.errors import NotationError, Place
from unigram.base.files import normalize
from unigram.base.limiting import check_time, current_limits, past_limit, timed
from unigram.grammar import Token, compose
from unigram.tdl.patterns import RegularExpression
from unigram.tdl.settings import check_include, followed, read_source

_REWRITE, _MASK, _REPLACE, _ADD, _ERSATZ = "!=-+^"
_GROUP_REFERENCE = re.compile(r"\\(\d)|\\g<(\d+)>|\\(.)|([^\\]+|\\)")
_ESCAPES = {"t": "\t", "n": "\n", "\\": "\\"}
_FREE, _BEGINS_MASK, _IN_MASK = range(3)


class _ReppRule(NamedTuple):
    operator: str
    pattern: RegularExpression
    replacement: list[str | int]
    """Literal text, and the numbers of groups."""


class _Group(list["_ReppRule | _Group"]):
    """Rules that apply again and again, until they change nothing."""


class _TracedLetter(NamedTuple):
    """A character as rewritten so far, and the stretch of the sentence that it stands for."""

    text: str
    start: int
    end: int
    mask: int = _FREE


class Preprocessor:
    """Cuts a sentence into tokens. Of the modules that it calls, only the `active` ones apply."""

    def __init__(self, path: Path, active: Sequence[Path], encoding: str | None) -> None:
        self._modules = {module.stem.lower(): module for module in active}
        self._encoding = encoding
        self._separator = RegularExpression(r"[ \t]+", Place(str(path)))
        self._token_rules: list[_ReppRule] = []
        self._rules = self._module(path, count(1), ())

    def __call__(self, sentence: str) -> list[Token]:
        with timed():
            letters = [_TracedLetter(letter, at, at + 1) for at, letter in enumerate(sentence)]
            letters = _apply(self._rules, letters)
            text = _text(letters)
            cuts = [at for found in self._separator.all_matches(text) for at in found.span()]
        bounds = [0, *cuts, len(text)]
        return [
            Token(
                compose(text[start:end]),
                min(letter.start for letter in letters[start:end]),
                max(letter.end for letter in letters[start:end]),
            )
            for start, end in zip(bounds[::2], bounds[1::2], strict=True)
            if start < end
        ]

    def forms(self, token: str) -> list[tuple[str, bool]]:
        """What a token is looked up as, each with whether it is a stand-in such as DateErsatz."""
        others, is_ersatz = [], False
        for operator, pattern, replacement in self._token_rules:
            if found := pattern.whole_match(token):
                parts = (p if isinstance(p, str) else _group(found, p) for p in replacement)
                if operator == _ADD:
                    others.append(("".join(parts), False))
                else:
                    token, is_ersatz = "".join(parts), is_ersatz or operator == _ERSATZ
        return [(token, is_ersatz), *others]

    def _module(self, path: Path, includes: Iterator[int], within: tuple[Path, ...]) -> _Group:
        stack, groups = [_Group()], dict[str, _Group]()
        opened: list[Place] = []
        for place in self._lines(path, includes, within):
            operator, operand = place.text[0], place.text[1:].strip()
            if operator == "#" and operand:
                stack.append(_Group())
                opened.append(place)
            elif operator == "#" and opened:
                groups[opened.pop().text[1:].strip()] = stack.pop()
            elif operator == ">" and operand.isdecimal():
                if operand not in groups:
                    raise NotationError(f"the group {operand} has not been defined", place)
                stack[-1].append(groups[operand])
            elif operator == ">":
                if module := self._modules.get(operand.lower()):
                    above = (*within, path.resolve())
                    check_include(module, above, next(includes), place)
                    stack[-1] += self._module(module, includes, above)
            elif operator == ":":
                if not within:
                    self._separator = RegularExpression(place.text[1:].rstrip() or " ", place)
            elif operator in (_REWRITE, _MASK):
                stack[-1].append(_rule(place))
            elif operator in (_REPLACE, _ADD, _ERSATZ):
                self._token_rules.append(_rule(place))
            elif operator != "@":
                raise NotationError(
                    "a line of a preprocessor begins with one of ;!:#><=@-+^", place
                )
        if opened:
            raise NotationError('this group is not closed by a line with "#"', opened[-1])
        return stack[0]

    def _lines(
        self, path: Path, includes: Iterator[int], within: tuple[Path, ...]
    ) -> Iterator[Place]:
        """The lines of a file and of those that it includes."""
        within, file = (*within, path.resolve()), followed(path)
        for number, line in enumerate(normalize(read_source(path, self._encoding)).split("\n"), 1):
            place = Place(str(file), number, 0, line)
            if line.startswith("<"):
                included = path.parent / line[1:].strip()
                check_include(included, within, next(includes), place)
                yield from self._lines(included, includes, within)
            elif line.strip() and not line.lstrip().startswith(";"):
                yield place


def _rule(place: Place) -> _ReppRule:
    operator, line = place.text[0], place.text[1:]
    if operator == _MASK:
        return _ReppRule(operator, RegularExpression(line, place), [])
    pattern, tab, rest = line.partition("\t")
    if not tab:
        raise NotationError("expected a pattern, a tab and a replacement", place)
    replacement: list[str | int] = [
        int(short or long) if short or long else plain or _ESCAPES.get(escaped, f"\\{escaped}")
        for short, long, escaped, plain in _GROUP_REFERENCE.findall(rest.lstrip("\t"))
    ]
    return _ReppRule(operator, RegularExpression(pattern, place), replacement)


def _text(letters: list[_TracedLetter]) -> str:
    return "".join([letter.text for letter in letters])


def _span(found: re.Match[str], group: int) -> tuple[int, int]:
    """As in Perl, a group that matched nothing, or does not exist, is empty."""
    return found.span(group) if group <= found.re.groups else (-1, -1)


def _group(found: re.Match[str], group: int) -> str:
    return found.string[slice(*_span(found, group))]


def _apply(rules: _Group, letters: list[_TracedLetter]) -> list[_TracedLetter]:
    text = _text(letters)
    for rule in rules:
        if isinstance(rule, _Group):
            before = None
            while text != before:
                letters, before = _apply(rule, letters), text
                text = _text(letters)
        elif matches := rule.pattern.all_matches(text):
            letters = _rewritten(letters, rule, matches)
            text = _text(letters)
    return letters


def _rewritten(
    letters: list[_TracedLetter], rule: _ReppRule, matches: list[re.Match[str]]
) -> list[_TracedLetter]:
    result: list[_TracedLetter] = []
    position, most = 0, 2 * current_limits().max_characters
    for found in matches:
        start, end = found.span()
        old = letters[start:end]
        if rule.operator == _MASK:
            new = [
                letter._replace(mask=_IN_MASK if at else letter.mask or _BEGINS_MASK)
                for at, letter in enumerate(old)
            ]
        else:
            new = _replacement(letters, found, rule.replacement)
            before, after = letters[max(start - 1, 0) : start], letters[end : end + 1]
            if _masked(before + old + after) != _masked(before + new + after):
                new = old
        result += letters[position:start] + new
        position = end
        if len(result) > most:
            raise past_limit("max_tokens", "the preprocessor makes the sentence too long")
    return result + letters[position:]


def _masked(letters: list[_TracedLetter]) -> list[tuple[_TracedLetter | None, _TracedLetter]]:
    """What no rule may change: the masked letters, and which of them follows which."""
    pairs = pairwise([_TracedLetter("", 0, 0), *letters])
    return [(a if b.mask == _IN_MASK else None, b) for a, b in pairs if b.mask]


def _replacement(
    letters: list[_TracedLetter], found: re.Match[str], parts: list[str | int]
) -> list[_TracedLetter]:
    """A group keeps its place in the sentence. New text stands for what lay between the groups."""
    result: list[_TracedLetter] = []
    position = found.start()
    for number, part in enumerate(parts):
        check_time()
        if isinstance(part, int):
            start, end = _span(found, part)
            result += letters[start:end]
            position = max(position, end)
            continue
        later = (_span(found, each)[0] for each in parts[number + 1 :] if isinstance(each, int))
        replaced = letters[position : next((at for at in later if at >= position), found.end())]
        if replaced:
            start, end = replaced[0].start, max(replaced[0].start, replaced[-1].end)
        else:
            start = end = letters[position - 1].end if position else 0
        result += [_TracedLetter(letter, start, end) for letter in part]
    return result
