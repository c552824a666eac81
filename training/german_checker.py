"""Write every model and threshold of the German checker again.

    python training/german_checker.py DATA [--work FOLDER] [--steps count,propose,...]

DATA has learners-train.tsv and the files prose-*.txt.gz; nothing else in it is read. It needs the
packages in training/requirements.txt. Each stage trains on what the one before has not seen:

- count: the tables of words, pairs and errors, and the weights of the choices, from correct text;
- propose, weigh: the trees that give an edit its probability, from learners' and planted errors;
- parse, compare: the weights that tell an odd tree, from sentences with and without an error;
- record, decide: the checker runs with those, and its suspects train the last trees, which
  also see what the grammar makes of a sentence. Then the thresholds are set.

The learners' sentences are in two halves, and each half is described by tables and trees from the
other.
"""

import argparse
import gc
import pickle
import shutil
import tempfile
from collections import Counter
from multiprocessing import Pool
from pathlib import Path
from random import Random

import numpy as np
from checker import accidents, judging, tables, trees
from checker.examples import (
    SPELLING,
    Example,
    Planter,
    Row,
    all_mended,
    corrected,
    read_learners,
    read_prose,
    text_of,
    with_one_error,
)

from unigram.files import bundled
from unigram.german.proofreading.choices import Chooser
from unigram.german.proofreading.edits import Proposer
from unigram.german.proofreading.tokens import Tagger
from unigram.german.tags import SyntaxTags, Valency
from unigram.german.text.tokenizer import tokenize
from unigram.german.words import german_words

FOLDER = bundled("lexicon") / "german" / "proofreading"
MODEL = FOLDER / "model"
HALVES = (0, 1)
PROSE = 2
HELD_OUT_EVERY = 8
"""Each eighth sentence of the prose is kept from the counts, for the later steps."""
DECIDING_EVERY = 5
"""And each fifth of those is kept for the last step alone."""
LONGEST_JUDGED = 30
"""Learners' longer sentences take much time, and teach the last trees nothing new."""
COMPARED_PROSE, LONGEST_COMPARED = 30_000, 35
EXCUSABLE = (":FORM", ":ADP", ":DET")
"""The errors that often leave a sentence a tree."""
REAL_ERROR = 2.5
"""A learner's own error counts for so many planted ones."""


def new_tagger() -> Tagger:
    words = german_words()
    return Tagger(words, SyntaxTags(words.folder), Valency(words.folder), kept=None)


def labelled_edits(job: tuple[Path, list[tuple[str, Example]]]) -> dict[str, np.ndarray]:
    """For the spelling and for the grammar, rows of a label, a weight and an edit's features."""
    proposer, rows = Proposer(new_tagger(), FOLDER, job[0]), {"spelling": [], "grammar": []}
    for name, example in job[1]:
        propose = proposer.of_spelling if name == "spelling" else proposer.of_grammar
        for each in propose(proposer.sentence(example.text), example.mended):
            if (label := example.label(each)) is not None:
                rows[name].append(np.array([label, example.weight, *each.features], np.float32))
    return {name: np.array(each) for name, each in rows.items()}


class Training:
    def __init__(self, data: Path, work: Path) -> None:
        self.work, self.learners = work, read_learners(data / "learners-train.tsv")
        prose = list(read_prose(data))
        self.held_out = prose[::HELD_OUT_EVERY]
        self.prose = [each for n, each in enumerate(prose) if n % HELD_OUT_EVERY]
        self.tagger = new_tagger()
        # Neighbouring sentences are by the same writer, so a half is made of long runs.
        self.half_of = [n // 200 % 2 for n in range(len(self.learners))]

    def folder(self, unseen_half: int) -> Path:
        return self.work / f"without-{unseen_half}"

    def count(self) -> None:
        chooser, choices, random = Chooser(self.tagger, FOLDER), tables.Choices(), Random(0)
        texts = [(text, PROSE) for text in self.prose]
        for rows, half in zip(self.learners, self.half_of, strict=True):
            texts.append((text_of(all_mended(rows)), half))
        sentences = []
        for text, part in texts:
            sentence = self.tagger.sentence(text, tokenize(text))
            sentences.append(([word.low for word in sentence.words[: sentence.size]], part))
            for choice in (*chooser.capitals(sentence), *chooser.others(sentence)):
                # Capitals and commas have a choice at each word, and a part of them is enough.
                if part != PROSE or choice.topic not in "KC" or random.random() < 0.6:
                    choices.add(choice, part)
        keys = self._mistaken_choices(chooser)
        german = tables.zipf_values("de", tables.LEAST_FREQUENCY)
        english = tables.zipf_values("en", tables.LEAST_ENGLISH)
        tables.write_sounds(MODEL, FOLDER, self.tagger.words, german)
        for model, halves in ((MODEL, [0, 1]), (self.folder(0), [1]), (self.folder(1), [0])):
            seen = (words for words, part in sentences if part in (PROSE, *halves))
            tables.write_counts(model, seen, german, english)
            choices.write(model, [PROSE, *halves], halves)
            learners = (
                r for r, half in zip(self.learners, self.half_of, strict=True) if half in halves
            )
            tables.write_errors(model, learners, sum((keys[half] for half in halves), Counter()))
            if model != MODEL:
                shutil.copy(MODEL / "sounds.tsv", model)

    def _mistaken_choices(self, chooser: Chooser) -> list[Counter]:
        """For each half, how often an option was written, and how often another was right."""
        keys = [Counter(), Counter()]
        for rows, half in zip(self.learners, self.half_of, strict=True):
            example = Example(rows)
            right = {start: row.right for row, (start, _) in zip(rows, example.spans, strict=True)}
            sentence = self.tagger.sentence(example.text, tokenize(example.text))
            for choice in chooser.others(sentence):
                word, key = sentence.words[choice.position], f"{choice.topic} {choice.written}"
                meant = right.get(sentence.tokens[choice.position].start)
                keys[half][key] += 1
                for option in choice.options:
                    text = (
                        self.tagger.forms(word)[option].form if choice.topic in "DANV" else option
                    )
                    keys[half][f"{key}>{option}"] += text == meant != "-"
        return keys

    def other_forms(self, token: str, opens: bool) -> list[str]:
        word = self.tagger.tag(token, opens)
        forms = self.tagger.forms(word).values() if word.kind in "DANVX" else ()
        spelt = (each.form.capitalize() if token.istitle() else each.form for each in forms)
        return [each for each in spelt if each != token]

    def prose_examples(self, texts: list[str], random: Random, tries: int) -> list[Example]:
        """Each sentence as it is, and short ones with an error planted, as a class would have."""
        planter, examples = Planter(self.learners, random), []
        for text in texts:
            rows = [Row(text[token.start : token.end]) for token in tokenize(text)]
            examples.append(Example(rows, text=text))
            for _ in range(tries if 3 < len(rows) < 16 else 0):
                if planted := planter.plant(rows, self.other_forms):
                    examples.append(Example(planted, weight=0.5))
        return examples

    def propose(self) -> None:
        random, jobs = Random(1), [(self.folder(half), []) for half in HALVES]

        def add(name: str, example: Example, half: int) -> None:
            jobs[half][1].append((name, example))

        for n, (rows, half) in enumerate(zip(self.learners, self.half_of, strict=True)):
            if n % DECIDING_EVERY == 0:
                continue
            add("spelling", Example(rows), half)
            spelt, mended = corrected(rows, lambda edit: edit in SPELLING and random.random() < 0.7)
            add("grammar", Example(spelt, mended), half)
            # The checker meets such states when it has mended some errors, and so do tidy writers.
            fewer, more = corrected(spelt, lambda _: random.random() < 0.65)
            if more or mended:
                mended = random.choice([0, mended + more // 2])
                add("grammar", Example(fewer, mended, 0.5), half)
                add("spelling", Example(fewer, mended, 0.3), half)
        texts = [each for n, each in enumerate(self.held_out) if n % DECIDING_EVERY]
        for n, example in enumerate(self.prose_examples(texts, random, tries=3)):
            edits = {row.edit for row in example.rows}
            add("spelling", example, n % 2)
            if edits.isdisjoint(SPELLING):
                add("grammar", example, n % 2)
        with Pool(len(HALVES)) as pool:
            parts = pool.map(labelled_edits, jobs)
        (self.work / "edits.pickle").write_bytes(pickle.dumps(parts))

    def weigh(self) -> None:
        parts = pickle.loads((self.work / "edits.pickle").read_bytes())
        for name in ("spelling", "grammar"):
            about = f"The probability of an edit of {name}, from the features in edits.py."
            for model, halves in ((MODEL, [0, 1]), (self.folder(0), [1]), (self.folder(1), [0])):
                rows = np.concatenate([parts[half][name] for half in halves])
                booster = trees.train(rows[:, 2:], rows[:, 0], rows[:, 1], count=250, leaves=63)
                trees.write(model / f"{name}.trees", about, booster)

    def confused(self) -> dict[str, list[str]]:
        return {
            word: [other for row, _ in rows for other in row if other != word]
            for word, rows in Chooser(self.tagger, FOLDER).rows.items()
        }

    def parse(self) -> None:
        random, confused, sentences = Random(4), self.confused(), []
        planter = Planter(self.learners, random)

        def add(part: int, text: str, rows: list[Row], real: list[list[Row]]) -> None:
            if 3 < len(rows) <= LONGEST_COMPARED:
                planted = [planter.plant_form(rows, self.other_forms) for _ in range(2)]
                planted += [planter.plant_choice(rows, confused)] * (random.random() < 0.4)
                faulty = [(text_of(each), REAL_ERROR) for each in real]
                faulty += [(text_of(each), 1.0) for each in planted if each]
                sentences.append(accidents.Versions(part, text, faulty))

        for rows, half in zip(self.learners, self.half_of, strict=True):
            places = [n for n, row in enumerate(rows) if row.edit.endswith(EXCUSABLE)]
            real = [with_one_error(rows, n) for n in places]
            add(half, text_of(all_mended(rows)), all_mended(rows), real)
        for text in random.sample(self.prose, min(COMPARED_PROSE, len(self.prose))):
            add(PROSE, text, [Row(text[each.start : each.end]) for each in tokenize(text)], [])
        with Pool(2) as pool:
            parts = pool.map(accidents.bags, [sentences[::2], sentences[1::2]])
        (self.work / "bags.pickle").write_bytes(pickle.dumps(parts[0] + parts[1]))

    def compare(self) -> None:
        models = {MODEL: [PROSE, 0, 1], self.folder(0): [PROSE, 1], self.folder(1): [PROSE, 0]}
        accidents.write(models, pickle.loads((self.work / "bags.pickle").read_bytes()))

    def examples_to_judge(self) -> list[list[tuple[int, str, Example]]]:
        examples = [[], []]
        for n, (rows, half) in enumerate(zip(self.learners, self.half_of, strict=True)):
            if len(rows) > LONGEST_JUDGED:
                continue
            edits = [row for row in rows if row.edit != "-"]
            forms = [row for row in edits if row.edit.endswith(":FORM")]
            if n % 3 != 1:
                examples[half].append((n, "learners", Example(rows)))
            # A class also hands in sentences with one error, and with none.
            if edits if n % 3 == 1 else forms:
                place = rows.index(Random(n).choice(forms or edits))
                examples[half].append((n, "mended", Example(with_one_error(rows, place))))
                examples[half].append((n, "corrected", Example(all_mended(rows))))
        texts, planter = self.held_out[::DECIDING_EVERY], Planter(self.learners, Random(3))
        prose = self.prose_examples(texts, Random(2), tries=2)
        confused = self.confused()
        for rows in [each.rows for each in prose if each.weight == 1 and 3 < len(each.rows) < 13]:
            if planted := planter.plant_choice(rows, confused):
                prose.append(Example(planted, weight=0.8))
        for n, example in enumerate(prose):
            source = "prose" if example.weight == 1 else "planted"
            examples[n % 2].append((len(self.learners) + n, source, example))
        return examples

    def record(self) -> None:
        examples = self.examples_to_judge()
        with Pool(len(HALVES)) as pool:
            parts = pool.map(judging.record, [(self.folder(n), examples[n]) for n in HALVES])
        (self.work / "judged.pickle").write_bytes(pickle.dumps(parts[0] + parts[1]))

    def decide(self) -> None:
        records = pickle.loads((self.work / "judged.pickle").read_bytes())
        deciding, doubting, thresholds = judging.decide(records)
        about = "The probability of {}, from the features in checker/evidence.py."
        trees.write(MODEL / "decision.trees", about.format("a suspect"), deciding)
        trees.write(MODEL / "doubt.trees", about.format("an error that was not found"), doubting)
        tables.write_thresholds(MODEL, **thresholds)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    arguments.add_argument("data", type=Path)
    arguments.add_argument("--work", type=Path, help="keeps the halves' tables for later steps")
    arguments.add_argument("--steps", default="count,propose,weigh,parse,compare,record,decide")
    options = arguments.parse_args()
    gc.set_threshold(100_000)  # Or the collector spends minutes on the millions of counted words.
    with tempfile.TemporaryDirectory() as scratch:
        training = Training(options.data, options.work or Path(scratch))
        for step in options.steps.split(","):
            getattr(training, step)()
            print(f"{step} is done", flush=True)


if __name__ == "__main__":
    main()
