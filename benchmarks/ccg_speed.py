"""CPU time beside NLTK's CCGChartParser, with all combinators, on sentences of 5 to 20 words.

Both sides fill their chart and give one derivation. Each side has one new parser for
all sentences, and the least time of three such runs counts. So the first sentence also pays for
what unigram's parser prepares once, and the last, which has five words too, does not.
"""

import time

from nltk.ccg import chart, lexicon

import unigram

LEXICON = r"""
:- S, NP, N, VP
I => NP
you => NP
the => NP/N
fresh => N/N
cake => N
dough => N
chef => N
will => (S\NP)/VP
might => (S\NP)/VP
cook => VP/NP
eat => VP/NP
with => (VP\VP)/NP
with => (N\N)/NP
which => (N\N)/(S/NP)
and => var\.,var/.,var
"""
SENTENCES = [
    "I will eat the cake",
    "I will eat the cake with the chef",
    "I will cook and might eat the fresh cake with you",
    "I will eat the cake which the chef might cook with the dough",
    "I will cook and eat the cake which the chef might cook with the fresh dough",
    "I will cook and might eat the fresh cake which the chef will cook "
    "with the dough with the chef",
    "you might cook the dough",
]


def run(make_parser):
    parse, times = make_parser().parse, []
    for sentence in SENTENCES:
        start = time.process_time()
        next(iter(parse(sentence.split())))
        times.append(time.process_time() - start)
    return times


def best_times(make_parser):
    return [min(times) for times in zip(*(run(make_parser) for _ in range(3)), strict=True)]


def main():
    grammar, their_lexicon = unigram.loads(LEXICON, "ccg"), lexicon.fromstring(LEXICON)
    ours = best_times(lambda: unigram.Parser(grammar))
    theirs = best_times(lambda: chart.CCGChartParser(their_lexicon, chart.DefaultRuleSet))
    lengths = [len(sentence.split()) for sentence in SENTENCES]
    print("words  ours ms  NLTK ms   ratio")
    for length, a, b in zip(
        [*lengths, "all"], [*ours, sum(ours)], [*theirs, sum(theirs)], strict=True
    ):
        print(f"{length:>5}  {a * 1e3:7.1f}  {b * 1e3:7.0f}  {b / a:6.1f}")
    parser = unigram.Parser(grammar)
    for phrases in (5, 10, 20, 40):
        words = ("I will eat the cake" + " with the chef" * phrases).split()
        start = time.process_time()
        count = parser.parse(words).count()
        print(f"{len(words)} words, {count:.1e} readings: {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main()
