"""Why an edit is due: the `%message` of the grammar that states the rule, and its words."""

from collections.abc import Iterable
from itertools import product

from unigram.german.proofreading import choices, spelling, tokens
from unigram.german.proofreading.choices import ABSENT, Choice, Chooser
from unigram.german.proofreading.tokens import NO_WORD, TaggedSentence, TaggedWord, Tagger
from unigram.grammar import Analysis, Grounds

_Cell = tuple[str, str, str]
"""A case, a gender and a number. A plural has no gender."""
_CASES = "Nom,Acc,Dat,Gen"
_IS_ABSENT = {choices.ARTICLE: "article", choices.REFLEXIVE: "reflexive", choices.ES: "es"}
_IS_ABSENT[choices.ZU] = "infinitive-zu"


def misspelt(word: TaggedWord, meant: str, suggestion: spelling.Suggestion) -> Grounds:
    names = {spelling.REGULAR_VERB: "regular-verb", spelling.REGULAR_PLURAL: "regular-plural"}
    names[spelling.APART] = "written-together"
    name = names.get(suggestion.source, "spelling-of-another" if word.is_listed else "spelling")
    return Grounds(name, {"word": word.text, "wanted": meant, "head": suggestion.lemma})


def _cells(readings: Iterable[Analysis], pos: str) -> list[_Cell]:
    cells = (
        (case, gender * (number == "Sing"), number)
        for each in readings
        if each.pos == pos and each.syntax.get("Use") != "Predicative"
        for case, gender, number in product(
            each.features.get("Case", _CASES).split(","),
            each.features.get("Gender", "Masc,Fem,Neut").split(","),
            each.features.get("Number", "Sing,Plur").split(","),
        )
    )
    return sorted(set(cells), key=lambda cell: (_CASES.index(cell[0]), cell))


class NounPhrase:
    """The noun phrase around a word, and the cells that its other words leave open."""

    def __init__(
        self, tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str
    ) -> None:
        words, n = sentence.words, choice.position
        word, is_noun = words[n], choice.topic == choices.NOUN
        self.at = n if is_noun else sentence.noun_after(n + 1)
        start = n if choice.topic == choices.DETERMINER else sentence.phrase_start(n)
        start -= (
            words[start - 1].kind == tokens.DETERMINER
            and start < self.at
            and choice.topic != choices.DETERMINER
        )
        self.noun, self.before = words[self.at], words[start - 1]
        self.determiner = words[start] if words[start].kind == tokens.DETERMINER else NO_WORD
        self.text = sentence.text[
            sentence.tokens[start].start : sentence.tokens[max(n, self.at)].end
        ]
        assert word.best is not None
        meant = tagger.tag(tagger.forms(word)[option].form, False)
        limits = [
            _cells(each.readings, pos)
            for each, pos in ((self.noun, "NOUN"), (self.determiner, "DET"))
            if each is not word
        ]
        self.agreeing = [
            [
                cell
                for cell in _cells(each.readings, word.best.pos)
                if all(cell in own for own in limits if own)
            ]
            for each in (word, meant)
        ]
        cases = self.before.frames if self.before.kind == tokens.PREPOSITION else _CASES
        self.written, self.meant = ([c for c in cells if c[0] in cases] for cells in self.agreeing)


def evidence(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> list[float]:
    """Whether the written form and the option agree with their phrase, and with its preposition."""
    if choice.topic not in (choices.DETERMINER, choices.ADJECTIVE, choices.NOUN):
        return []
    phrase = NounPhrase(tagger, sentence, choice, option)
    noun, cells = phrase.noun, (*phrase.agreeing, phrase.written, phrase.meant)
    facts = [ord(noun.kind), noun.best.cost if noun.best else 9, ord(phrase.before.kind)]
    following = sentence.words[phrase.at + 1]
    return [
        *map(len, cells),
        *facts,
        phrase.determiner is NO_WORD,
        ord(following.kind),
        phrase.at - choice.position,
    ]


def reflexive(tagger: Tagger, sentence: TaggedSentence, n: int) -> str:
    """The reflexive pronoun that goes with the subject, or else with the finite verb."""
    clause = sentence.clauses[min(n, sentence.size - 1)]
    model = sentence.words[clause.subject if clause.subject >= 0 else clause.finite].best
    own = model.features if model else {}
    for each in tagger.words.paradigm(tagger.words.lexicon.analyze("sich")[0]):
        fits = all(own.get(tag) == each.features.get(tag) for tag in ("Person", "Number"))
        if fits and "Acc" in each.features["Case"]:
            return each.form
    return "sich"


def chosen(
    chooser: Chooser,
    tagger: Tagger,
    sentence: TaggedSentence,
    choice: Choice,
    option: str,
    new: list[str],
) -> Grounds:
    topic, n = choice.topic, choice.position
    words, word, clause = sentence.words, sentence.words[n], sentence.clauses[n]
    fields = {
        "word": word.text,
        "wanted": " ".join(new),
        "head": clause.lemma,
        "other": words[n - 1].text,
    }
    if topic in (choices.DETERMINER, choices.ADJECTIVE, choices.NOUN):
        return _in_phrase(NounPhrase(tagger, sentence, choice, option), sentence, choice, fields)
    if topic == choices.CAPITAL:
        name = _capital(tagger, word, option) if n else "capital-first"
    elif topic == choices.COMMA:
        name = _comma(sentence, n) if option == "," else "needless-comma"
    elif topic == choices.VERB:
        name = _verb(sentence, n, option, fields)
    elif topic in _IS_ABSENT:
        name = f"{'needless' if option == ABSENT else 'missing'}-{_IS_ABSENT[topic]}"
        noun = sentence.noun_after(n + (option == ABSENT))
        fields["other"] = words[noun].text if topic == choices.ARTICLE else clause.verb.text
    else:
        name = next(
            message for row, message in chooser.rows[choice.written] if row == choice.options
        )
    return Grounds(name, fields)


def _in_phrase(
    phrase: NounPhrase, sentence: TaggedSentence, choice: Choice, fields: dict[str, str]
) -> Grounds:
    topic, before, wanted = choice.topic, phrase.before, (phrase.meant or phrase.agreeing[1])[:1]
    if phrase.at < 0:
        is_relative = topic == choices.DETERMINER
        return Grounds("pronoun-form" if is_relative else "adjective-alone", fields)
    word = sentence.words[choice.position]
    partner = phrase.noun if topic != choices.NOUN else phrase.determiner
    fields |= {"phrase": phrase.text, "other": partner.text}
    if not wanted:
        return Grounds("form-in-context", fields)
    case, written = wanted[0][0], phrase.written or phrase.agreeing[0]
    values = {"wanted": [each.lower() for each in wanted[0] if each]}
    if topic == choices.ADJECTIVE:
        fields["head"] = phrase.determiner.text
        name = (
            "ending-without-determiner"
            if phrase.determiner is NO_WORD
            else "ending-after-determiner"
        )
    elif topic == choices.NOUN and word.best and _is_regular_plural(word, wanted[0]):
        return Grounds("regular-plural", fields | {"head": word.lemma})
    elif not written and partner is not NO_WORD:
        name = "phrase-agreement"
    elif not written or case in (cell[0] for cell in written):
        name = "phrase-number"
    else:
        found = " or ".join(dict.fromkeys(cell[0].lower() for cell in written)).split()
        values = {"wanted": [case.lower()], "found": found}
        name, fields["head"] = "phrase-case", before.text
        if (
            before.kind == tokens.PREPOSITION
            and phrase.written
            and {case, written[0][0]} == {"Acc", "Dat"}
        ):
            name = "location" if case == "Dat" else "direction"
        elif before.kind == tokens.PREPOSITION:
            name = "preposition"
    return Grounds(name, fields, values)


def _is_regular_plural(noun: TaggedWord, wanted: _Cell) -> bool:
    """A genitive such as *Buchs* where a plural is due was meant as one."""
    return noun.form == "G" and wanted[2] == "Plur"


def _capital(tagger: Tagger, word: TaggedWord, option: str) -> str:
    other = tagger.tag(word.low if option == "small" else word.low.capitalize(), False)
    if tokens.PRONOUN in (word.kind, other.kind) or word.kind == other.kind == tokens.DETERMINER:
        return "capital-polite"
    if option == "small":
        return "small-letter"
    return (
        "capital-nominalised"
        if word.kind in "AJV" and word.is_listed and _is_derived(other)
        else "capital-noun"
    )


def _is_derived(noun: TaggedWord) -> bool:
    return any("Derived" in each.syntax or "Declension" in each.syntax for each in noun.readings)


def _comma(sentence: TaggedSentence, n: int) -> str:
    words, word = sentence.words, sentence.words[n]
    ahead = choices.until_boundary(words, n, 1)
    opener = words[n + 1] if word.kind == tokens.PREPOSITION else word
    if word.kind == tokens.CONJUNCTION:
        return "comma-conjunction"
    if word.kind != tokens.SUBJUNCTION and words[n - 1].kind in "VX" and word.kind in "VX":
        return "comma-after-clause"
    if word.low != "dass" and any("zu" in (each.form, each.low) for each in ahead[-2:]):
        return "comma-infinitive"
    is_relative = any(each.features.get("PronType") in ("Rel", "Int") for each in opener.readings)
    if word.kind == tokens.SUBJUNCTION or (is_relative and ahead and ahead[-1].kind in "VX"):
        return "comma-before-clause"
    return "comma-between-clauses" if any(each.kind in "VX" for each in ahead) else "comma-other"


def _verb(sentence: TaggedSentence, n: int, option: str, fields: dict[str, str]) -> str:
    clause, words = sentence.clauses[n], sentence.words
    if clause.finite not in (n, -1) and ("part" in option or "inf" in option):
        fields["other"] = words[clause.finite].text
        is_participle = "part" in option and "part" not in words[n].form
        return "verb-participle" if is_participle else "verb-infinitive"
    if clause.subject < 0:
        return "verb-subject-unknown"
    fields["other"] = words[clause.subject].text
    return "verb-subject"
