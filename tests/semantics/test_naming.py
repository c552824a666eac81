"""The names of bound variables do not depend on what a process has reduced before."""

from itertools import count

from nltk.sem import logic

from unigram import Parser, avm, load


def test_the_same_sentence_has_the_same_meaning_letter_for_letter():
    parser = Parser(load("semantics"))
    meanings = {str(parser.parse("every owl sees a mouse")[0].semantics) for _ in range(3)}
    assert meanings == {"all x.(owl(x) -> exists z1.(mouse(z1) & see(x,z1)))"}


def test_a_made_up_name_captures_no_variable_of_the_grammar(monkeypatch):
    monkeypatch.setattr(logic._counter, "get", count(1).__next__)
    open_term = avm(r"[A=?a, S=<all x.?a(x)>]")
    both = open_term.unify(avm(r"[A=<\y.exists x.all z1.gives(x,y,z1)>]"))
    assert both["S"] == logic.Expression.fromstring("all a.exists b.all c.gives(b,a,c)")
