"""The command starts in any locale, and can be interrupted while it does."""

import os
import signal
import subprocess
import sys

import pytest

import unigram

LOCALES = {
    "ascii": {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    "cp1252": {"PYTHONIOENCODING": "cp1252"},
}
FILES = {
    "bären.cfg": "S -> N V\n%include wörter.cfg\n",
    "wörter.cfg": "N -> 'Bären'\nV -> 'brüllen'\n",
    "sätze.txt": "Bären brüllen\n",
}


@pytest.mark.parametrize("locale", LOCALES)
@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["parse", "-g", "bären.cfg", "Bären brüllen"], "└─ V  brüllen"),
        (["parse", "-g", "bären.cfg", "-i", "sätze.txt", "-", "--format=json"], '"sätze.txt"'),
        (["parse", "-g", "bären.cfg", "-j2", "--format=conllu"], "\tbrüllen\t"),
        (["parse", "-g", "bären.cfg", "-i", "größe→.txt"], "größe→.txt: cannot read"),
        (["test", "-g", "bären.cfg", "sätze.txt"], "1 of 1 passed"),
        (["fst", "up", "english"], "brüllen"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_umlauts_in_arguments_file_names_and_streams(tmp_path, locale, arguments, shown):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "unigram", *arguments],
        input=FILES["sätze.txt"].encode("cp1252" if locale == "cp1252" else "utf-8"),
        capture_output=True,
        cwd=tmp_path,
        env=os.environ | LOCALES[locale],
    )
    assert shown in (done.stdout + done.stderr).decode()


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("module", ["click", "unigram.features", "unigram.corpus"])
def test_ctrl_c_during_the_imports_prints_nothing(module):
    code = f"""if True:
        import runpy, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def interrupt(event, arguments):
            if event == "import" and arguments[0].startswith({module!r}):
                signal.raise_signal(signal.SIGINT)
        sys.addaudithook(interrupt)
        runpy.run_module("unigram", run_name="__main__")
    """
    done = subprocess.run([sys.executable, "-c", code, "parse", "Es regnet."], capture_output=True)
    assert (done.returncode in (-signal.SIGINT, 130), done.stdout + done.stderr) == (True, b"")


def test_the_names_that_load_on_first_use_are_the_public_ones():
    assert sorted(" ".join(unigram._NAMES_IN.values()).split()) == sorted(unigram.__all__)
    assert [name for name in dir(unigram) if not hasattr(unigram, name)] == []
