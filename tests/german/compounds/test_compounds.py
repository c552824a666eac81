"""The compound analyser on the bundled German lexicon."""

import re
import shutil
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unigram.base.errors import LimitError, NotationError
from unigram.base.files import bundled, read_table
from unigram.base.limiting import limits
from unigram.german.compounds.analyzer import CompoundAnalyzer
from unigram.german.lexicon.lookup import Lexicon

GERMAN = bundled("lexicon") / "german"
seeded = settings(derandomize=True, deadline=None, max_examples=150)


@pytest.fixture(scope="module")
def lexicon():
    return Lexicon.load(GERMAN)


@pytest.fixture(scope="module")
def analyzer(lexicon):
    return CompoundAnalyzer.load(GERMAN, lexicon)


def spelling(analysis):
    return "".join(part.form + part.link for part in analysis.parts)


def unbracketed(structure):
    return re.sub(r"[\[\]+]", "", structure)


def assert_consistent(analysis):
    """The structure's leaves are the parts, and its outermost + is the split."""
    structure = analysis.structure
    assert re.findall(r"[^\[\]+]+", structure) == [p.form + p.link for p in analysis.parts]
    outermost = [
        (unbracketed(structure[:at]), unbracketed(structure[at:]))
        for at, sign in enumerate(structure)
        if sign == "+" and structure.count("[", 0, at) == structure.count("]", 0, at)
    ]
    assert outermost == [analysis.split]


def tags(analysis):
    return analysis.pos, *analysis.features.items(), *analysis.syntax.items()


def test_druckerwartung_has_two_segmentations(analyzer):
    splits = {each.split for each in analyzer.analyze_word("Druckerwartung")}
    assert splits == {("Drucker", "wartung"), ("Druck", "erwartung")}


@pytest.mark.parametrize(
    ("written", "lemmas"),
    [
        ("Katzenfutter|regale", "Katze Futter Regal"),
        ("Staatsangelegenheiten|ausschuss", "Staat Angelegenheit Ausschuss"),
        ("Apfelsaftflaschen|karton", "Apfel Saft Flasche Karton"),
        ("Reise|schreibmaschine", "Reise schreiben Maschine"),
        ("Gurken|schälmaschine", "Gurke schälen Maschine"),
        ("Haus|tür", "Haus Tür"),
        ("Zeit|punkten", "Zeit Punkt"),
        ("Schul|hof", "Schule Hof"),
        ("Bücher|regal", "Buch Regal"),
        ("Firmen|gurke", "Firma Gurke"),
        ("Abgeordneten|gurke", "Abgeordnete Gurke"),
        ("Liebes|brief", "Liebe Brief"),
        ("Lese|gurke", "lesen Gurke"),
        ("Billig|gurke", "billig Gurke"),
        ("Goethe|gurke", "Goethe Gurke"),
        ("Zwölf|gurke", "zwölf Gurke"),
        ("Zwischen|gurke", "zwischen Gurke"),
        ("Pseudo|argument", "pseudo Argument"),
        ("Straußen|ei", "Strauß Ei"),
        ("Nord|see", "Nord See"),
        ("umwelt|freundliche", "Umwelt freundlich"),
        ("gurken|grüneres", "Gurke grün"),
        ("20|jährige", "20 jährig"),
        ("E-Mail-|Adresse", "E Mail Adresse"),
        ("Firmen-|E-Mail", "Firma E Mail"),
        ("US-|Präsident", "US Präsident"),
        ("100-Meter-|Lauf", "100 Meter Lauf"),
        ("Xq7-|Gurkenregal", "Xq7 Gurke Regal"),
        ("EU-|weite", "EU weit"),
        ("Gurken|schälerin", "Gurke Schälerin"),
        ("Korken|zieher", "Korken Zieher"),
        ("Schutz|haft", "Schutz Haft"),
        ("Ampere|meter", "Ampere Meter"),
        ("Neben|satz", "neben Satz"),
        ("See|leute", "See Mann"),
        ("Rechts|anwalt", "Recht Anwalt"),
        ("Etikettierungs|gurke", "Etikettierung Gurke"),
    ],
)
def test_best_reading(analyzer, written, lemmas):
    best = analyzer.analyze_word(written.replace("|", ""))[0]
    assert "|".join(best.split) == written
    assert [part.lemma for part in best.parts] == lemmas.split()


@pytest.mark.parametrize(
    "structure",
    [
        "Haus+tür",
        "[[Apfel+saft]+flaschen]+karton",
        "[Land+wirtschafts]+minister",
        "Gurken+[kraft+werken]",
        "Dauer+[werbe+sendung]",
        "[Schwarz+weiß]+gurke",
        "[[Brenn+stoff]+zellen]+[fahr+zeug]",
        "[E-+Mail-]+Adresse",
        "US-+[Haus+tür]",
    ],
)
def test_bracketing(analyzer, structure):
    assert analyzer.analyze_word(unbracketed(structure))[0].structure == structure


def test_an_unknown_modifier_is_a_guess(analyzer):
    best = analyzer.analyze("Blorfotherapie")[0]
    assert (best.split, best.parts[0].pos, best.guessed) == (("Blorfo", "therapie"), "X", True)
    assert not analyzer.analyze("Gurkentherapie")[0].guessed


def test_the_shortcut_for_listed_nouns_agrees_with_the_lexicon_and_the_search(analyzer, lexicon):
    lemmas = [cells[0] for _, cells in read_table(GERMAN / "nouns.tsv", 5)][::150]
    names = [cells[0] for _, cells in read_table(GERMAN / "names.tsv", 6)][::150]
    entries = [each for lemma in lemmas + names for each in lexicon.analyze(lemma)[:1]]
    agrees = []
    for form in {each.form for entry in entries for each in lexicon.paradigm(entry)}:
        found = analyzer.analyze_word(form)
        for listed in lexicon.analyze(form):
            assert listed in [replace(a, parts=(), split=None, structure="") for a in found]
        if found[0].split and found[0].lemma == form:
            searched = analyzer.analyze(form)[0]
            assert [p.form for p in found[0].parts] == [p.form for p in searched.parts]
            agrees.append(found[0].split == searched.split)
    # Of three parts, the shortcut may now and then group another two.
    assert sum(agrees) > 0.99 * len(agrees) > 100


@pytest.mark.parametrize(
    ("word", "lemma", "last"),
    [
        ("Frühlings-", "Frühling", ("Frühling", "Frühling", "NOUN", "s-")),
        ("Schul-", "Schule", ("Schul", "Schule", "NOUN", "-")),
        ("Apfelbäume-", "Apfelbaum", ("bäum", "Baum", "NOUN", "e-")),
        ("Ein-", "ein", ("Ein", "ein", "ADP", "-")),
    ],
)
def test_a_truncated_word_is_read_as_a_modifier(analyzer, word, lemma, last):
    (found,) = analyzer.analyze_word(word)
    assert (found.lemma, found.parts[-1], found.features) == (lemma, last, {"Hyph": "Yes"})
    assert not found.guessed


@pytest.mark.parametrize(
    ("truncated", "full", "whole"),
    [
        ("Frühlings-", "Herbsttage", "Frühlingstage"),
        ("Kranken-", "Pflegeversicherungsbeiträge", "Krankenversicherungsbeiträge"),
        ("Ein-", "Ausgang", "Eingang"),
        ("be-", "entladen", "beladen"),
        ("hell-", "dunkelblau", "hellblau"),
        ("EU-", "Landesrecht", "EU-Recht"),
        ("EU-", "US-Bürger", "EU-Bürger"),
        ("-geräte", "Gartenmöbel", "Gartengeräte"),
        ("-einzelhandel", "Textilgroßhandel", "Textileinzelhandel"),
        ("Textilgroß-", "-einzelhandel", "Textilgroßhandel"),
        ("Frühlings-", "Minister", None),
        ("Frühling", "Herbsttage", None),
        ("-tage-", "Herbsttage", None),
        ("-", "Herbsttage", None),
        ("Frühlings-", "", None),
    ],
)
def test_completion(analyzer, truncated, full, whole):
    assert analyzer.complete(truncated, full) == whole


def test_a_listed_word_keeps_its_other_segmentation(analyzer):
    splits = {each.split for each in analyzer.analyze_word("Wachstube")}
    assert splits == {("Wach", "stube"), ("Wachs", "tube")}


def test_the_same_parts_are_bracketed_once(analyzer):
    assert len({each.split for each in analyzer.analyze("Eisteeglas")}) == 1


def test_links_and_hyphens_follow_their_stem(analyzer):
    parts = analyzer.analyze("Liebes-Bücherregal")[0].parts
    assert [(p.form, p.link) for p in parts] == [("Liebe", "s-"), ("Büch", "er"), ("regal", "")]


def test_the_head_gives_its_tags_and_lemma(analyzer, lexicon):
    found = analyzer.analyze("Katzenfutterregale")
    assert found[0].lemma == "Katzenfutterregal"
    heads = [each for each in lexicon.analyze("Regale") if each.pos == "NOUN"]
    assert list(map(tags, found)) == list(map(tags, heads))


@pytest.mark.parametrize("word", ["Haustür", "Zeitpunkt", "Nordsee"])
def test_a_listed_compound_keeps_its_entry(analyzer, lexicon, word):
    found, listed = analyzer.analyze_word(word), lexicon.analyze(word)
    assert [(tags(a), a.cost) for a in found] == [(tags(a), a.cost) for a in listed]


@pytest.mark.parametrize(
    "word", ["Schwester", "Verbrechen", "Minister", "Wirtschaft", "Abtreibung", "Karton", "werden"]
)
def test_simple_and_derived_words_stay_whole(analyzer, lexicon, word):
    assert analyzer.analyze_word(word) == lexicon.analyze(word) != []


@pytest.mark.parametrize(
    "word",
    ["Kowalczyk", "Rhytmus", "Standart", "Gurkismus", "", "-", "Haus-", "-Haus", "Haus--Tür"]
    + [start + "a" * length for start in "aA" for length in (3, 200, 900, 100_000)],
    ids=lambda word: f"{word[:12]}{len(word)}",
)
def test_junk_is_refused(analyzer, word):
    assert analyzer.analyze(word) == []


def test_a_word_with_millions_of_segmentations_gets_a_few(analyzer):
    found = analyzer.analyze("Druckerwartungs" + "druckerwartungs" * 30 + "vertrag")
    assert found[0].features["Gender"] == "Masc"
    assert len(found[0].parts) == 63
    assert len({each.parts for each in found}) <= 4


@pytest.mark.parametrize("word", ["Kindeswohl", "Freiheitkampf", "Liebesbrief", "Schulhofsgurke"])
def test_strict_mode_refuses_what_the_default_prices(analyzer, lexicon, word):
    assert not analyzer.analyze(word)[0].guessed
    assert not CompoundAnalyzer.load(GERMAN, lexicon, strict=True).analyze(word)


def test_strict_mode_keeps_regular_links(analyzer, lexicon):
    strict = CompoundAnalyzer.load(GERMAN, lexicon, strict=True)
    for word in ("Druckerwartung", "Zeitungsgurke", "Blumengurke"):
        assert strict.analyze(word) == analyzer.analyze(word) != []


@pytest.mark.parametrize(
    ("word", "first", "head"),
    [
        ("Gurkenhäusern", "Gurken", "Haus"),
        ("Gurkenkraftwerk", "Gurken", "Kraftwerk"),
        ("US-Präsident", "US-", "Präsident"),
        ("Haustür", "Haus", "Tür"),
        ("gurkengrüne", "gurken", "grün"),
    ],
)
def test_the_paradigm_is_that_of_the_head(analyzer, lexicon, word, first, head):
    best = analyzer.analyze_word(word)[0]
    entry = next(each for each in lexicon.analyze(head) if each.pos == best.pos)
    expected = {((first + each.form).lower(), tags(each)) for each in lexicon.paradigm(entry)}
    forms = analyzer.paradigm(best)
    assert {(each.form.lower(), tags(each)) for each in forms} == expected
    for each in forms:
        assert each.lemma == best.lemma
        assert spelling(each) == each.form
        assert_consistent(each)
        assert tags(each) in map(tags, analyzer.analyze_word(each.form))


PIECES = [
    "haus",
    "häuser",
    "tür",
    "druck",
    "er",
    "s",
    "en",
    "-",
    "ei",
    "öl",
    "grün",
    "nord",
    "norden",
    "İ",
    "ß",
    "é",
    "7",
    "Tür",
    "schule",
    "schul",
]


@seeded
@given(st.lists(st.sampled_from(PIECES), min_size=2, max_size=5), st.booleans())
def test_parts_and_split_spell_the_word(analyzer, pieces, capital):
    word = "".join(pieces)
    word = word[0].upper() + word[1:] if capital else word
    found = analyzer.analyze_word(word)
    assert [each.cost for each in found] == sorted(each.cost for each in found)
    for each in found:
        if each.split:
            assert spelling(each) == word
            assert_consistent(each)
            assert all(part.form for part in each.parts)
            assert word in {form.form for form in analyzer.paradigm(each)}


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        ("prices.tsv", "boundry\t1", 'unknown price "boundry"'),
        ("affixes.tsv", "infix\tx", 'unknown kind "infix"'),
        ("stems.tsv", "odd\tLiebe", "expected lemma:stem"),
        ("stems.tsv", "odd\tLiebe:liebe+x", 'unknown link "x"'),
        ("modifiers.tsv", "X\t9\tgiga", 'unknown band "9"'),
        ("derived.tsv", "VERB\t(.*\t*ung\t+N", "faulty regular expression"),
        ("classes.tsv", "pos\tDET\t+D", 'unknown tag "[+]D"'),
    ],
)
def test_a_bad_row_is_named(tmp_path, lexicon, table, row, message):
    shutil.copy(GERMAN / "endings.tsv", tmp_path)
    path = shutil.copytree(GERMAN / "compounds", tmp_path / "compounds") / table
    lines = [*path.read_text(encoding="utf-8").splitlines(), row]
    path.write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(NotationError, match=message) as caught:
        CompoundAnalyzer.load(tmp_path, lexicon).analyze("Gurkenregal")
    assert (caught.value.file, caught.value.line) == (str(path), len(lines))


@pytest.mark.parametrize(("unit", "count"), [("haus", 248), ("haus-", 198), ("haus", 8000)])
def test_a_long_compound_is_analysed_up_to_the_limit(analyzer, unit, count):
    word = "Auto" + unit * count + ("Tür" if "-" in unit else "tür")
    with limits(max_letters=max(1000, len(word))):
        best = analyzer.analyze_word(word)[0]
    assert (best.features["Gender"], best.parts[-1].lemma, best.guessed) == ("Fem", "Tür", False)


def test_past_the_limit_a_word_is_refused_and_not_unknown(analyzer):
    with pytest.raises(LimitError, match="--max-letters"):
        analyzer.analyze_word("Haus" * 251)


def test_no_length_makes_an_impossible_part_affordable(analyzer):
    with limits(max_letters=40_000):
        assert analyzer.analyze_word("Schön" + "heit" * 9000 + "x") == []
