import errno
import lzma
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from unigram.base import cache
from unigram.base.cache import cache_folder, cached


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("UNIGRAM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def fetch(result, sources=(b"ab", b"c"), version=1):
    return cached("words", version, sources, lambda: result)


def test_an_entry_that_came_with_the_wheel_is_not_built_even_without_a_cache(
    folder, tmp_path, monkeypatch, capsys
):
    fetch(b"shipped")
    (entry,) = folder.glob("*.bin")
    (tmp_path / f"{entry.stem}.xz").write_bytes(lzma.compress(entry.read_bytes()))
    monkeypatch.setattr(cache, "bundled", lambda _: tmp_path)
    monkeypatch.setenv("UNIGRAM_CACHE_DIR", str(entry / "no folder"))
    assert fetch(b"built") == b"shipped"
    assert not capsys.readouterr().err
    assert fetch(b"built", version=2) == b"built"


def test_the_second_call_does_not_build():
    assert [fetch(b"first"), fetch(b"second")] == [b"first", b"first"]


@pytest.mark.parametrize(
    "change", [{"version": 2}, {"sources": [b"ab", b"d"]}, {"sources": [b"a", b"bc"]}]
)
def test_other_sources_or_another_version_build_again(change):
    fetch(b"first")
    assert fetch(b"second", **change) == b"second"


def test_an_entry_that_is_cut_or_changed_at_any_byte_is_replaced(folder):
    fetch(b"first")
    (entry,) = folder.iterdir()
    whole = entry.read_bytes()
    cut = [whole[:at] for at in range(len(whole))]
    changed = [whole[:at] + bytes([byte ^ 1]) + whole[at + 1 :] for at, byte in enumerate(whole)]
    for damaged in [*cut, *changed, whole + b"\0", bytes(len(whole))]:
        entry.write_bytes(damaged)
        assert [fetch(b"second"), fetch(b"third")] == [b"second", b"second"]


def test_an_entry_under_another_name_is_not_believed(folder):
    fetch(b"first")
    (first,) = folder.iterdir()
    fetch(b"other", version=2)
    first.replace(*set(folder.iterdir()) - {first})
    assert fetch(b"second", version=2) == b"second"


def test_an_unwritable_cache_is_no_failure(folder, capsys):
    folder.write_text("a file where the folder should be")
    assert [fetch(b"first"), fetch(b"second")] == [b"first", b"second"]
    assert "UNIGRAM_CACHE_DIR" in capsys.readouterr().err


def test_a_full_disk_leaves_no_half_entry(folder, monkeypatch, capsys):
    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[:5])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert [fetch(b"first"), fetch(b"second")] == [b"first", b"second"]
    assert list(folder.iterdir()) == []
    assert "no space left" in capsys.readouterr().err


def test_a_leftover_draft_is_ignored_and_removed(folder):
    fetch(b"first")
    (entry,) = folder.iterdir()
    entry.rename(entry.with_suffix(".0123456789ab.part"))
    assert fetch(b"second") == b"second"
    assert list(folder.iterdir()) == [entry]


def test_a_failed_build_leaves_nothing(folder):
    with pytest.raises(ZeroDivisionError):
        cached("words", 1, [], lambda: 1 / 0)
    assert list(folder.iterdir()) == []


@pytest.fixture
def builder(folder):
    """Another process that is building the entry, and finishes when it is sent the data."""
    code = (
        "from unigram.base.cache import cached;"
        "cached('words', 1, [b'ab', b'c'], lambda: print(flush=True) or input().encode())"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        process.stdout.readline()
        yield process
        process.kill()


def test_a_second_process_waits_for_the_first(builder):
    sender = threading.Timer(0.2, builder.communicate, [b"theirs\n"])
    sender.start()
    assert fetch(b"mine") == b"theirs"
    sender.join()


def test_a_killed_builder_holds_nobody_up(builder, folder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_SECONDS_WAITED", -1)  # For ever.
    threading.Timer(0.2, builder.kill).start()
    assert [fetch(b"mine"), fetch(b"again")] == [b"mine", b"mine"]
    assert [path.suffix for path in folder.iterdir()] == [".bin"]


def test_a_builder_that_never_finishes_is_not_waited_for(builder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_SECONDS_WAITED", 0.1)
    assert fetch(b"mine") == b"mine"


def test_a_failed_write_leaves_no_draft(folder):
    fetch(b"first")
    (entry,) = folder.iterdir()
    entry.unlink()
    entry.mkdir()
    assert fetch(b"second") == b"second"
    assert list(folder.iterdir()) == [entry]


def test_old_entries_go_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 900_000)
    folder.mkdir()
    (folder / "words-1-notes.bin").write_text("mine")
    for number in range(9):
        fetch(bytes(200_000), sources=[bytes([number])])
    assert len(list(folder.iterdir())) == 5
    assert (folder / "words-1-notes.bin").read_text() == "mine"


def test_many_small_entries_stay_and_the_least_recently_used_goes(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 1_000_000)
    sources = [[bytes([number])] for number in range(11)]
    for number, source in enumerate(sources[:10]):
        before = set(folder.glob("*"))
        fetch(b"old", sources=source)
        os.utime(*set(folder.glob("*")) - before, (number, number))
    assert fetch(b"new", sources=sources[0]) == b"old"
    fetch(b"old", sources=sources[10])
    assert [fetch(b"new", sources=sources[n]) for n in (0, 2, 1)] == [b"old", b"old", b"new"]


def test_the_default_folder_is_named_after_the_program(monkeypatch):
    monkeypatch.delenv("UNIGRAM_CACHE_DIR")
    assert "unigram" in cache_folder().parts
