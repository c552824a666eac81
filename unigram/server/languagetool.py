"""The requests and replies of LanguageTool's HTTP API, version 2 (languagetool.org/http-api).

Its offsets count UTF-16 code units, as Java and JavaScript do, and in `data` they include markup.
"""

import json
import re
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from unigram import __version__
from unigram.base.errors import InputError
from unigram.base.text import shorten
from unigram.checker import Finding
from unigram.documents import Passage, SourcePiece
from unigram.server.checking import Verdicts, errors_in, unchecked

_NAMES = {
    "de-DE": "German (Germany)",
    "de-AT": "German (Austria)",
    "de-CH": "German (Swiss)",
    "de": "German",
}
LANGUAGES = [{"name": name, "code": "de", "longCode": code} for code, name in _NAMES.items()]
SOFTWARE = {
    "name": "unigram",
    "version": __version__,
    "buildDate": "",
    "apiVersion": 1,
    "premium": False,
    "status": "",
}
_CONTEXT = 40
"""Characters on each side of an error."""


class RuleCategory(NamedTuple):
    id: str
    name: str
    issue_type: str


_GRAMMAR = RuleCategory("GRAMMAR", "Grammatik", "grammar")
_CATEGORIES = {
    "spelling": RuleCategory("TYPOS", "Mögliche Tippfehler", "misspelling"),
    "capitalisation": RuleCategory("CASING", "Groß-/Kleinschreibung", "grammar"),
    "comma": RuleCategory("PUNCTUATION", "Zeichensetzung", "typographical"),
    "confusion": RuleCategory("CONFUSED_WORDS", "Leicht zu verwechselnde Wörter", "grammar"),
}


def rule_id(kind: str) -> str:
    """Clients apply a user's dictionary only to a rule named like LanguageTool's speller."""
    return "GERMAN_SPELLER_RULE" if kind == "spelling" else kind.upper().replace("-", "_")


class Utf16Offsets:
    """Turns offsets into a text into those of its UTF-16.

    >>> Utf16Offsets("🐕 Die")(2)
    3
    """

    def __init__(self, text: str) -> None:
        self._pairs = [found.start() for found in re.finditer("[\U00010000-\U0010ffff]", text)]

    def __call__(self, offset: int) -> int:
        return offset + bisect_left(self._pairs, offset)


class CheckRequest:
    """The parameters of `/v2/check`. Faulty ones raise InputError; unknown ones are ignored."""

    def __init__(self, form: Mapping[str, str], name_of: Callable[[str], str]) -> None:
        def listed(*names: str) -> set[str]:
            return set(re.findall(r"[^,\s]+", ",".join(form.get(n, "") for n in names).upper()))

        self.pieces = _pieces(form)
        self.source = "".join(piece.written for piece in self.pieces)
        self.language, self._name_of = _language(form), name_of
        self._enabled = listed("enabledRules", "enabledCategories")
        self._enabled_rules = listed("enabledRules")
        self._disabled_rules = listed("disabledRules")
        self._disabled_categories = listed("disabledCategories")
        self._is_enabled_only = form.get("enabledOnly", "").lower() in ("true", "yes")
        self.allows_incomplete = form.get("allowIncompleteResults", "").lower() == "true"
        # The browser add-on asks twice, and would show each error twice. No rule spans sentences.
        self.wants_sentences = form.get("mode") != "textLevelOnly"
        if self._is_enabled_only and not self._enabled:
            raise InputError("enabledOnly needs enabledRules or enabledCategories")

    def _wants(self, kind: str) -> bool:
        names = {rule_id(kind), kind.upper()}
        category = _CATEGORIES.get(kind, _GRAMMAR).id
        if names & self._disabled_rules:
            return False
        if category in self._disabled_categories:
            return bool(names & self._enabled_rules)
        return not self._is_enabled_only or bool({*names, category} & self._enabled)

    def reply(self, sentences: Sequence[Passage], verdicts: Verdicts) -> dict[str, Any]:
        units = Utf16Offsets(self.source)
        language = {"name": _NAMES[self.language], "code": self.language}
        reasons = [message for _, message in unchecked(sentences, verdicts)]
        reasons += ["the time ran out"] * any(each.text not in verdicts for each in sentences)
        warnings: dict[str, Any] = {"incompleteResults": bool(reasons)}
        if reasons:
            warnings["incompleteResultsReason"] = reasons[0]
        return {
            "software": SOFTWARE,
            "warnings": warnings,
            "language": {**language, "detectedLanguage": {**language, "confidence": 1.0}},
            "matches": [
                self._match(sentence, error, units)
                for sentence, error in errors_in(sentences, verdicts)
                if self._wants(error.kind)
            ],
            "sentenceRanges": [[*map(units, each.span())] for each in sentences],
        }

    def _match(self, sentence: Passage, error: Finding, units: Utf16Offsets) -> dict[str, Any]:
        start, end = sentence.span(error.start, error.end)
        first, last = max(0, start - _CONTEXT), end + _CONTEXT
        before, after = "..." * (first > 0), "..." * (last < len(self.source))
        length, category = units(end) - units(start), _CATEGORIES.get(error.kind, _GRAMMAR)
        fixes = (sentence.rewritten(error.start, error.end, each) for each in error.replacements)
        return {
            "message": error.message,
            "shortMessage": self._name_of(error.kind),
            "offset": units(start),
            "length": length,
            "replacements": [{"value": fix} for fix in fixes if fix is not None],
            "context": {
                "text": before + re.sub(r"\s", " ", self.source[first:last]) + after,
                "offset": len(before) + units(start) - units(first),
                "length": length,
            },
            "sentence": sentence.text,
            "type": {"typeName": "UnknownWord" if error.kind == "spelling" else "Other"},
            "rule": {
                "id": rule_id(error.kind),
                "description": error.rule or self._name_of(error.kind),
                "issueType": category.issue_type,
                "category": {"id": category.id, "name": category.name},
            },
            "ignoreForIncompleteSentence": category is _GRAMMAR,
            "contextForSureMatch": 0 if error.kind == "spelling" else -1,
        }


def _language(form: Mapping[str, str]) -> str:
    """Any German will do, and `auto` is German. One checker serves all its variants."""
    if not (asked := form.get("language", "")):
        raise InputError("the parameter 'language' is missing", hint="send language=de-DE")
    if asked == "auto":
        asked = [*re.findall(r"\bde-\w+", form.get("preferredVariants", "")), "de-DE"][0]
    if not re.fullmatch(r"de(?:-[\w-]+)?", asked, re.IGNORECASE):
        hint = f"the languages are {', '.join(_NAMES)} and auto"
        raise InputError(f"'{shorten(asked)[:40]}' is not a language that is checked", hint=hint)
    return next((code for code in _NAMES if code.lower() == asked.lower()), "de")


def _pieces(form: Mapping[str, str]) -> list[SourcePiece]:
    if ("text" in form) == ("data" in form):
        raise InputError("send either the parameter 'text' or 'data'")
    if "text" in form:
        return [SourcePiece(form["text"])]
    try:
        data = json.loads(form["data"])
    except (ValueError, RecursionError) as error:
        raise InputError(f"the parameter 'data' is not JSON: {error}") from None
    match data:
        case {"text": str(text)} if "annotation" not in data:
            return [SourcePiece(text)]
        case {"annotation": list(parts)} if "text" not in data:
            return [_piece(part, number) for number, part in enumerate(parts, 1)]
    raise InputError("'data' must have either a string 'text' or a list 'annotation'")


def _piece(part: object, number: int) -> SourcePiece:
    given = {k: v for k, v in part.items() if v is not None} if isinstance(part, dict) else {}
    match given.get("text"), given.get("markup"), given.get("interpretAs"):
        case str(text), None, None:
            return SourcePiece(text)
        case None, str(markup), str() | None as meaning:
            return SourcePiece(markup, meaning or "")
    message = f"part {number} of 'annotation' must have either 'text' or 'markup', as a string"
    raise InputError(message, hint="only 'markup' can have 'interpretAs'")
