"""What the lexicon says for or against an option, where the prose has too few examples to tell.

It lists the prepositions that words govern, the verbs of rest and of motion, and reflexive verbs.
"""

from unigram.german.proofreading import choices, tokens
from unigram.german.proofreading.choices import ABSENT, Choice
from unigram.german.proofreading.reasons import NounPhrase
from unigram.german.proofreading.tokens import TaggedSentence, TaggedWord, Tagger
from unigram.german.tags import is_particle

CERTAIN = 2
"""The support of the only case that the verb allows, or of an article that must stand."""
_SUBJUNCTIVE = {"Mood": "Sub", "Tense": "Pres", "Number": "Sing"}
_CASE_OF_MOTION = {"Rest": "Dat", "Goal": "Acc"}


def is_two_way(word: TaggedWord) -> bool:
    return word.kind == tokens.PREPOSITION and word.frames == "Acc,Dat"


def support(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    """1 if the lexicon favours the option over what is written, -1 for the reverse, and else 0."""
    of_topic = _BY_TOPIC.get(choice.topic)
    return of_topic(tagger, sentence, choice, option) if of_topic else 0


def _of_preposition(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    governed = _governed(tagger, sentence, choice.position)
    verb = sentence.clauses[choice.position].lemma
    if option not in governed and option in tagger.valency.prepositions(verb):
        return -1  # The verb suggests it, but the phrase belongs to a noun.
    return (option in governed) - (choice.written in governed)


def _of_reflexive(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    n = choice.position
    if tagger.valency.is_reflexive(sentence.clauses[n].lemma):
        return -1 if option == ABSENT else 1
    # sich in die erste Liga arbeiten
    return -(option == ABSENT and is_two_way(sentence.words[n + 1]))


def _of_comma(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    best = sentence.words[choice.position].best
    # heute, nicht morgen
    return -bool(option == ABSENT and best and best.features.get("Polarity") == "Neg")


def _of_article(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    n = choice.position
    if choice.written != ABSENT:
        return -_may_stand_alone(sentence, n)
    at, verb = sentence.noun_after(n), sentence.clauses[n].lemma
    noun, before = sentence.words[at], sentence.words[n - 1].low
    tags = tagger.tags.add(noun.best).syntax if noun.best else {}
    if noun.form == "G" or verb in tags.get("BareWith", "").split(","):
        return -1  # wegen Regens, fährt Auto
    is_alone = at == n and "D" in noun.form and sentence.words[n + 1].kind not in "CNEU"
    is_due = is_alone and before == tags.get("ArticleAfter") and option == "Def"
    return CERTAIN if is_due and before not in tagger.valency.prepositions(verb) else 0


def _of_verb(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    """It may be a subjunctive after a verb that takes a clause: sie sagt, er habe Zeit."""
    start = sentence.clauses[choice.position].start
    forms = [each.features for each in sentence.words[choice.position].readings]
    if not start or not any(_SUBJUNCTIVE.items() <= each.items() for each in forms):
        return 0
    return -tagger.valency.takes_main_clause(sentence.clauses[start - 1].lemma)


def _of_noun(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    before = sentence.words[choice.position - 1]
    return -(choice.written == "G" and before.kind == tokens.PREPOSITION and "Gen" in before.frames)


def _of_pronoun(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    """A verb of rest wants the dative: sitzt neben mir."""
    n, verb = choice.position, sentence.clauses[choice.position].verb.best
    cases = sentence.words[n].frames, tagger.tag(option, False).frames
    if cases != ("Acc", "Dat") or not is_two_way(before := sentence.words[n - 1]) or not verb:
        return 0
    tags = tagger.tags.add(verb).syntax
    is_free = sentence.words[n - 2].kind != tokens.NOUN
    is_free = is_free and before.low not in _governed(tagger, sentence, n - 1)
    return CERTAIN if is_free and tags.get("Motion") == "Rest" and "Direction" in tags else 0


def _of_determiner(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> int:
    n, clause = choice.position, sentence.clauses[choice.position]
    if _may_stand_alone(sentence, n) or _is_other_gender(tagger, sentence, choice, option):
        return -1
    if not is_two_way(sentence.words[n - 1]):
        return -_has_a_feeling(tagger, sentence, choice, option)
    phrase = NounPhrase(tagger, sentence, choice, option)
    cases, weight = _governed(tagger, sentence, n - 1).get(sentence.words[n - 1].low), 1
    if cases is None and clause.verb.best:
        verb = tagger.tags.add(clause.verb.best).syntax
        cases = _CASE_OF_MOTION.get(verb.get("Motion", ""))
        is_at_rest = cases == "Dat" and phrase.written
        if is_at_rest and not _is_the_verbs_place(tagger, sentence, phrase, n):
            return -1
        is_alone = sentence.words[n - 2].kind not in "NEP" and phrase.noun.frames[:4] != "Time"
        weight = CERTAIN if "Direction" in verb and is_alone and phrase.written else 1
    written, meant = (
        any(cell[0] in (cases or "") for cell in each) for each in (phrase.written, phrase.meant)
    )
    return weight if meant > written else meant - written


_BY_TOPIC = {
    choices.PREPOSITION: _of_preposition,
    choices.REFLEXIVE: _of_reflexive,
    choices.COMMA: _of_comma,
    choices.ARTICLE: _of_article,
    choices.VERB: _of_verb,
    choices.NOUN: _of_noun,
    choices.WORD: _of_pronoun,
    choices.DETERMINER: _of_determiner,
}


def _is_the_verbs_place(
    tagger: Tagger, sentence: TaggedSentence, phrase: NounPhrase, n: int
) -> bool:
    """Not so in *der Weg in die Stadt liegt*, *in die Stadt gezogene* and *auf meine Kosten*."""
    words, clause = sentence.words, sentence.clauses[n]
    is_fronted = n < clause.finite < clause.end - 2
    if is_fronted and any(each.kind == tokens.NOUN for each in words[clause.start : n]):
        return False
    if words[n + 1].kind == tokens.NUMBER:  # an die 300 Menschen
        return False
    after = words[phrase.at + 1]
    if phrase.at >= 0 and after.kind in "AJ" and after.best and "Verb" in after.best.syntax:
        return False
    is_place = not phrase.noun.best or "Place" not in tagger.tags.add(phrase.noun.best).syntax
    last = words[clause.end - 1 - (words[clause.end - 1].kind == tokens.MARK)]
    return is_place and not any(map(is_particle, last.readings))


def _is_other_gender(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> bool:
    """Whether the noun has two genders, and the option merely chooses the other: die See."""
    if len(sentence.words[sentence.noun_after(choice.position + 1)].gender.strip("p")) < 2:
        return False
    phrase = NounPhrase(tagger, sentence, choice, option)
    written, meant = ({gender for _, gender, _ in each} for each in (phrase.written, phrase.meant))
    return bool(written - {""}) and bool(meant - {""} - written)


def _has_a_feeling(tagger: Tagger, sentence: TaggedSentence, choice: Choice, option: str) -> bool:
    """Whether the option takes the dative from someone who feels: dem Kind ist kalt."""
    clause = sentence.clauses[choice.position]
    words = sentence.words[clause.start : clause.end]
    bare = (each.best for each in words if each.kind == tokens.BARE_ADJECTIVE and each.best)
    if not any("Feeling" in tagger.tags.add(each).syntax for each in bare):
        return False
    phrase = NounPhrase(tagger, sentence, choice, option)
    return bool(phrase.written) and all(case == "Dat" for case, _, _ in phrase.written)


def _may_stand_alone(sentence: TaggedSentence, n: int) -> bool:
    """Whether it may be a pronoun before a noun that needs no article.

    Examples are *wir nennen das Mut* and *hat einer Lust*.
    """
    before, word, noun = (sentence.words[n + step] for step in (-1, 0, 1))
    is_mass = noun.kind == tokens.NOUN and noun.frames.endswith("Yes")
    pronouns = [each.features for each in word.readings if each.pos == "PRON"]
    if word.frames == "Def":
        is_pronoun = any(each.get("Gender") == "Neut" for each in pronouns)
    else:
        clause = sentence.clauses[n]
        is_subject = clause.subject < 0 and n == clause.finite + 1
        is_pronoun = is_subject and any("Nom" in each.get("Case", "") for each in pronouns)
    return is_mass and is_pronoun and before.kind != tokens.PREPOSITION


def _governed(tagger: Tagger, sentence: TaggedSentence, n: int) -> dict[str, str]:
    """The prepositions that the words around one govern, each with its cases if they are listed."""
    clause, found = sentence.clauses[n], dict[str, str]()
    for k, word in enumerate(sentence.words[clause.start : clause.end], clause.start):
        if word.best and (word.kind == tokens.BARE_ADJECTIVE or k == n - 1):
            tags = tagger.tags.add(word.best).syntax
            found |= dict.fromkeys(tags.get("Demands", tags.get("Prefers", "")).split(","), "")
    if sentence.words[n - 1].kind == tokens.NOUN and n < clause.finite:
        return found  # Before the verb, it most likely belongs to the noun.
    return found | tagger.valency.prepositions(clause.lemma)
