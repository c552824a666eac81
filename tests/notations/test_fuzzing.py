"""Whatever the readers are given, they return a result or raise a UnigramError."""

import pickle
import re
import shutil
from contextlib import suppress
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unigram import (
    Model,
    Parser,
    UnigramError,
    avm,
    limits,
    load,
    load_model,
    loads,
    loads_types,
    satisfier,
)

pytestmark = pytest.mark.filterwarnings("ignore::unigram.UnigramWarning")
quickly = settings(max_examples=250, derandomize=True, deadline=None, database=None)

SIGNATURES = [
    "bot sub [a, list]. a sub [b, c] intro [f:bot, g:list]. list sub [e_list, ne_list].\n"
    "ne_list intro [hd:bot, tl:list]. b cons (f:X, g:[X|_]). c cons f:(b;c). x ---> a.",
    "type_hierarchy\nbot\n  a f:bot g:(a_ _)\n    b\n  c\n    &b\n.",
]
TYPES = loads_types(SIGNATURES[0].replace("c cons f:(b;c).", ""))
STRUCTURES = [
    r"NP[+A, f=(1)[g=[a, b | ?x]], h->(1), i=(?x + ?y), j={1, 'x'}, k=<\x.?v(x)>, l=?y & a|b]/VP",
    "a[f=(1)b[f=~c], g=[->(1), ?x & b|c | ?y]]",
]
DESCRIPTIONS = ["f.g: [?x, b | ?y] & f: (f: ?x & ~c ; b) & 'g': []"]
GRAMMARS = [
    "%start S\nS[F=?x, SEM=<?v(?w)>] -> ^A[F=?x, SEM=?v]/?y 'a' B[SEM=?w] {cost=1} |\n"
    "A[F=(1, 2), SEM=<\\x.run(x)>]/B -> | 'a'\nB[SEM=<it>] -> 'a' | B B {<0 F> = <1 G>}",
    "%type t [F: v, G] = p | q\n%type v = x | y\n%feature H : t\n%constraint p = [F=x, G=?g]\n"
    "%template k(?a) = [F=?a]\n%message m kind '{1}'\n%inline p\n"
    "%hide p F\n%field 'a b' p/'x' q\n"
    "S[H=[F=~x, ...r]] -> p|q[@k(x)] X[H=[...r]] {<X H F> = y}\nq -> 'a'\nX -> 'a' {error=m} | 'a'",
]
PCFGS = ["%start S\nS -> ^A S [0.5] | S [.25] | 'a' [1/4]\nA -> [1e-1] | \\$ [0.9]\n\\$ -> 'a' [1]"]
PATR = [
    "Parameter: Start symbol is S. ; note\nLet sg be [num: sg per: {1 3}]\nLet A be <f> = !x sg\n"
    "Define d as <out cat> = <in cat> <out f> => y.\nRule {one} S -> A (B') {A_1 / X}:\n"
    "<S f> = <A f> {<X cat> = A / <S g> = <X>}.\nWord a: A d.\n"
    "Comment x\n\\w a\n\\c A\n\\f {[sg] [d]}",
    "S -> A1 A2 | 'a'\n<A1 CAT> = A\n<A2 f g> = <S f>\nMacro m: <CAT> = A.\na: m\nEnd",
]
LEXICONS = [
    ":- S, N\n%rules all\n%semantics S = t, N = <e,t>\nD :: S/(S\\N[sg])\n%start S\n"
    "a => D {\\P.P(it)} {cost=1}\na => S\\.,N[F=?x, G=[H=?x]] {\\x.run(x)}\n"
    "'a a' => (var\\var)/var {\\P Q.P}\na => N[sg] {it}",
    "%type v = x | y\n%feature F : v\n%template k = [F=x]\n%slashes strict\n%derivations all\n"
    ":- S, N\na => N[@k]\na => N[F=~y]\\S\nb => (S\\S)/S",
]
DCGS = [
    ':- op(500, xfy, &).\ns(X & Y) --> n(X), ( [a] -> {Y = 0\'a} ; \\+ v, "b" | [] ), !. % c\n'
    "n(N) --> [W], {lex(W, M), N is M * 2.5}.\nv, [a] --> ['A\\n'].\nlex(a, 1). ?- s(_).\n",
    "s([X|T]) --> s(T), call(w, X), {atom_length(X, L), L =.. [_], findall(Y, p(Y), _)}.\n"
    "s([]) --> []. /* c */ w(X), [] --> [X], {G = []}, G, e.\ne(S, S).\np(X) :- member(X, [1]).\n",
]
MODELS = ["mia => m\n# a comment\nsings ==> {m, (o)}\nsees => {(m, o), (o, o)}\nrains => True"]
MODEL = Model({"mia": "m", "sings": {"m"}, "sees": {("m", "m")}, "rains": True})
FORMULAS = [
    r"all x.(sings(x) -> exists y.(sees(x,y) & -(y = mia))) | rains"
    r" <-> (\P.P(iota z.sees(z,z)))(sings)"
]
BIRDS = {
    path.name: path.read_text("utf-8")
    for path in (Path(__file__).parents[1] / "tdl" / "birds").iterdir()
}
SMALL_TDL = {
    "config.tdl": 'grammar-top := "top.tdl". orth-path := STEM. parsing-roots := root. ; note\n'
    'preprocessor := "t.rpp". variable-property-mapping := t.vpm. irregular-forms := "t.tab".\n'
    "semantics-path := SEM. deleted-daughters := ARGS. ortho-max-rules := 3. invent-ltop := yes.\n",
    "top.tdl": """:begin :type. :include "types". :end :type.
:begin :instance :status lex-entry.
owl := sign & [ STEM < "owl" >, CAT n, SEM.RELS <! [ PRED "_owl_n", ARG0 event ] !> ].
hop := sign & [ STEM < 'hop >, CAT v ]. :end :instance.
:begin :instance :status rule.
clause := sign & [ CAT s, SEM #s, ARGS < [ CAT n, SEM #s ], [ CAT v ] > ]. :end :instance.
:begin :instance :status lex-rule.
%(letter-set (!c pt))
past := %suffix (* ed) (!c !c!ced) sign & [ CAT #c, ARGS < [ CAT #c ] . null > ]. :end :instance.
:begin :instance. root := sign & [ CAT s ]. l := sign & [ LABEL-NAME "S" ]. :end :instance.
""",
    "types.tdl": """list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := [ LIST list, LAST list ]. cat := *top*. s := cat. n := cat. v :< cat. #| c |#
event := [ T cat ]. rel := [ PRED string, ARG0 event ]. sem := [ RELS diff-list ].
sign := *top* & [ STEM list, CAT cat, SEM sem, ARGS < ... > ] \"""doc\""".
sign :+ [ LABEL-NAME string ].
""",
    "t.rpp": "@info\n:[ \\t]+\n=<[a-z]+>\n#1\n!(o)o(w)\t\t\\1\\2\n#\n>1\n>other\n!([.,])\t\t\n",
    "t.vpm": "event <> e\n* >> u\n\nT : TENSE\n  s <> past\n  * >> *\n  ! << [e]\n\n"
    "T T : A B\n  cat * => x y\n",
    "t.tab": '"\newl PAST owl ; rare\n"\n',
}
PIECES = [*"[](){}<>,|&~=/\\?@^%#'\".:;+-*!_ \n\tä0aS‘’„“–→…\u00a0\u0308\u2028²"]
PIECES += ["->", "=>", ":=", "(1)", "->(1)", "?x", "[]", "<>"]


@st.composite
def damaged(draw, texts):
    """One of the texts with a few symbols dropped, added or replaced, or a heap of its symbols."""
    symbols = re.findall(r"\w+|[-=]>|:=|.|\n", draw(st.sampled_from(texts)))
    pieces = st.sampled_from(PIECES) | st.sampled_from(symbols)
    if draw(st.integers(0, 7)) == 7:
        return "".join(draw(st.lists(pieces, max_size=30)))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(symbols)))
        symbols[start : start + draw(st.integers(0, 3))] = draw(st.lists(pieces, max_size=2))
    return "".join(symbols)


def damaged_file(files):
    names = st.sampled_from(sorted(files))
    return names.flatmap(lambda name: st.tuples(st.just(name), damaged([files[name]])))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UNIGRAM_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield tmp_path_factory.mktemp("files")


def draw(thing):
    with suppress(UnigramError):
        assert "<svg" in thing.to_svg()
        thing.to_text(), thing.to_latex(), repr(thing)


def use(grammar, sentence):
    """Send the grammar away, parse and check with it, and look at all that comes out."""
    parser = pickle.loads(pickle.dumps(Parser(grammar)))
    with suppress(UnigramError), limits(max_seconds=2):
        for tree in islice(parser.parse(sentence), 2):
            str(tree), str(tree.semantics), repr(tree.features)
            draw(tree)
        assert parser.check(sentence).verdict in ("ok", "error", "unsure")


def read(reader, *arguments):
    """The result, or None after an error that says where it is."""
    try:
        return reader(*arguments)
    except UnigramError as error:
        place = error.place
    assert place is not None
    return None


@quickly
@given(damaged(STRUCTURES), st.sampled_from([None, TYPES]))
def test_structures(text, types):
    if (structure := read(avm, text, types)) is not None:
        printed = repr(structure)
        assert structure.unify(structure) == structure == structure.generalize(structure)
        assert printed.isidentifier() or avm(printed, types) == structure
        with suppress(UnigramError):
            structure.to_nltk()
        draw(structure)


@quickly
@given(damaged(DESCRIPTIONS), st.sampled_from([None, TYPES]))
def test_descriptions(text, types):
    if (structure := read(satisfier, text, types)) is not None:
        assert structure.satisfies(text)


@quickly
@given(damaged(SIGNATURES))
def test_signatures(text):
    if (types := read(loads_types, text)) is not None:
        assert all(types.subsumes(name, name) for name in types)
        draw(types)


@quickly
@given(damaged(GRAMMARS), st.sampled_from(["fcfg", "fcfg", "fcfg", "cfg"]))
def test_grammars(text, notation):
    if (grammar := read(loads, text, notation)) is not None:
        assert str(loads(str(grammar), notation)) == str(grammar)
        with suppress(UnigramError):
            for tree in islice(Parser(grammar).parse(["a", "a"]), 3):
                assert tree.to_nltk().leaves() == ["a", "a"]
            grammar.to_nltk()
        use(grammar, "a a")


@quickly
@given(damaged(PCFGS))
def test_probabilistic_grammars(text):
    if (grammar := read(loads, text, "pcfg")) is not None:
        assert str(loads(str(grammar), "pcfg")) == str(grammar)
        forest = Parser(grammar).parse("a a")
        assert all(tree.probability <= forest.probability for tree in islice(forest, 3))
        assert len(grammar.to_nltk().productions()) == len(grammar.rules)
        use(grammar, "a a")


@quickly
@given(damaged(PATR))
def test_patr_grammars(text):
    if (grammar := read(loads, text, "patr")) is not None:
        str(grammar)
        use(grammar, "a a")


def test_the_probabilistic_and_patr_samples_parse():
    for text, notation in [(PCFGS[0], "pcfg"), *((each, "patr") for each in PATR)]:
        assert Parser(loads(text, notation)).parse("a a")


@quickly
@given(damaged(LEXICONS), st.sampled_from(["ab", "ccg"]))
def test_lexicons(text, notation):
    if (grammar := read(loads, text, notation)) is not None:
        assert loads(str(grammar), notation).words == grammar.words
        use(grammar, "a a")


@quickly
@given(damaged(DCGS))
def test_definite_clause_grammars(text):
    if (grammar := read(loads, text, "dcg")) is not None:
        assert loads(str(grammar), "dcg").words == grammar.words
        with limits(max_edges=50_000):
            use(grammar, "a a")


@settings(quickly, max_examples=120)
@given(damaged(MODELS), st.sampled_from(FORMULAS) | damaged(FORMULAS))
def test_models_and_formulas(folder, text, formula):
    (folder / "m.model").write_text(text, "utf-8")
    for model in filter(None, [read(load_model, folder / "m.model"), MODEL]):
        draw(model)
        with suppress(UnigramError):
            assert isinstance(model.evaluate(formula), bool | str | frozenset | None)


def load_and_use(folder, files, sentence):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    if (grammar := read(load, folder)) is not None:
        use(grammar, sentence)
    return grammar


def test_the_tdl_samples_parse(folder):
    for files, sentence in [(SMALL_TDL, "oowl hopped."), (BIRDS, "the geese dive")]:
        assert (
            Parser(load_and_use(folder / "tdl", files, sentence)).parse(sentence)[0].semantics.rels
        )


@settings(quickly, max_examples=120)
@given(damaged_file(SMALL_TDL))
def test_ace_grammars(folder, file):
    load_and_use(folder / "tdl", SMALL_TDL | dict([file]), "oowl hopped.")


@settings(quickly, max_examples=25)
@given(damaged_file({name: text for name, text in BIRDS.items() if not name.endswith(".tdl")}))
def test_lkb_scripts(folder, file):
    load_and_use(folder / "tdl", BIRDS | dict([file]), "the geese dive")
