"""Who may use the server, and how much of it; and what a stranger's grammar cannot do."""

import json
import select
import socket

import pytest
from click.testing import CliRunner

import unigram
from unigram.base.files import bundled, confined, read_text
from unigram.cli import command, servers

FORM = {"language": "de", "text": "Es regnet."}


def long_text(start):
    sentence = "Der Mann, der {} Hunde hat, gehen mit die Frau, die das Kind sieht, in den Stadt. "
    return "".join(map(sentence.format, range(start, start + 1000)))


@pytest.mark.parametrize(
    ("origin", "status"),
    [
        ("moz-extension://0a1b", 200),
        ("chrome-extension://abc", 200),
        ("http://localhost:3000", 200),
        ("https://example.org", 403),
        ("http://localhost.example.org", 403),
        ("http://[", 403),
        ("null", 403),
    ],
)
def test_add_ons_may_use_the_api_and_other_sites_may_not(server, origin, status):
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "x-a"}
    before = server.ask("/v2/check", headers={"Origin": origin, **asking}, method="OPTIONS")
    for reply in (before, server.ask("/v2/check", FORM, {"Origin": origin})):
        assert reply.status == status
        assert reply.headers["Access-Control-Allow-Origin"] == (origin if status == 200 else None)
    assert server.ask("/page/parse", FORM, {"Origin": origin}).status == 403


def test_a_site_can_neither_pose_as_the_server_nor_embed_its_api(server):
    posing = {"Host": "example.org", "Origin": "http://example.org"}
    assert server.ask("/page/parse", FORM, posing).status == 403
    assert server.ask("/v2/check", FORM, {"Host": f"localhost:{server.port}"}).status == 200
    linked = {"headers": {"Sec-Fetch-Site": "cross-site"}, "method": "GET"}
    assert server.ask("/v2/check?language=de&text=a", **linked).status == 403
    assert server.ask("/", **linked).status == 200


def test_a_long_text_does_not_hold_up_a_short_one(server):
    slow = server.send("/v2/check", {**FORM, "text": long_text(2)})
    for number in range(2, 5):
        assert server.matches(text=f"Die Hund sieht {number} Katzen.")
    assert select.select([slow.sock], [], [], 0)[0] == []
    slow.close()


def test_the_options_take_effect(start_server, tmp_path):
    (tmp_path / "words.txt").write_text("vieleicht\n")
    options = ["--timeout", 1, "--max-requests", 1, "--jobs", 1, "--lang", "de", "--skip", "comma"]
    options += ["--allow-origin", "https://example.org", "--lexicon", tmp_path / "words.txt"]
    with start_server(*options) as server:
        proxied = {"Host": "example.org", "Origin": "https://example.org"}
        assert server.ask("/page/examples", headers=proxied).status == 200

        form = {**FORM, "text": "Er sagt dass er vieleicht kommt. Die Hund bellt."}
        # On a busy machine one second may be too short, but each attempt gets further.
        reply = next(r for _ in range(50) if (r := server.ask("/v2/check", form)).status == 200)
        assert [m["shortMessage"] for m in json.loads(reply.text)["matches"]] == ["Kongruenz"]

        form["text"] += long_text(2)
        late = server.ask("/v2/check", form)
        assert (late.status, "--timeout" in late.text) == (503, True)
        form["allowIncompleteResults"] = "true"
        reply = next(r for _ in range(50) if (r := server.ask("/v2/check", form)).status == 200)
        assert json.loads(reply.text)["warnings"]["incompleteResults"]
        assert json.loads(reply.text)["matches"][0]["sentence"] == "Die Hund bellt."

        unfinished = {"Content-Length": "9", "Expect": "100-continue"}
        waiting = server.send("/v2/check", headers=unfinished)
        assert b"100 Continue" in waiting.sock.recv(100)
        busy = server.ask("/v2/check", FORM)
        assert (busy.status, busy.headers["Retry-After"]) == (503, "1")
        waiting.close()


def test_a_port_in_use_and_a_missing_extra_are_explained(monkeypatch):
    pytest.importorskip("uvicorn")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(command, ["serve", "--port", taken.getsockname()[1]])
    assert (result.exit_code, "already in use" in result.stderr) == (2, True)
    monkeypatch.setattr(servers, "find_spec", lambda name: None)
    result = CliRunner().invoke(command, ["lsp"])
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert 'the extra "server"' in result.stderr


RULES = {"fcfg": "S -> 'a'", "pcfg": "S -> 'a' [1.0]", "ccg": ":- S\na => S", "dcg": "s --> [a]."}


@pytest.mark.parametrize(
    ("notation", "line"),
    [
        *(("fcfg", f"%{name} PATH") for name in ("include", "signature", "weights", "morphemes")),
        ("fcfg", "%morphology PATH"),
        ("fcfg", "%morphology german PATH"),
        ("fcfg", "% inc\u00adlude “PATH”"),
        ("pcfg", "%include PATH"),
        ("ccg", "%include PATH"),
        ("ccg", "%morphology PATH"),
        ("dcg", ":- include('PATH')."),
        ("dcg", ":- ['PATH']."),
    ],
)
def test_a_grammar_learns_nothing_of_a_file(server, tmp_path, notation, line):
    path = tmp_path / "private.fcfg"
    grammar = f"{line.replace('PATH', str(path))}\n{RULES[notation]}"
    fields = {"grammar": grammar, "notation": notation, "sentence": "a"}
    without = server.json("/page/parse", **fields)
    path.write_text("secret secret")
    assert server.json("/page/parse", **fields) == without
    assert without["remarks"][0]["line"] == 1
    assert notation == "dcg" or "cannot name a file" in without["remarks"][0]["message"]


def test_no_reader_can_open_a_file_for_a_confined_grammar(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> 'a'")
    for path in (tmp_path / "g.cfg", bundled("grammars") / ".." / "README.md"):
        with confined(), pytest.raises(unigram.InputError, match="cannot name a file"):
            read_text(path)
    assert unigram.load(tmp_path / "g.cfg").start == "S"


def test_tdl_is_no_notation_of_the_playground_but_german_words_are_at_hand(server):
    answer = server.json("/page/parse", grammar='grammar-top := "x".', notation="tdl")
    assert 'unknown notation "tdl"' in answer["remarks"][0]["message"]
    fields = {"grammar": "%morphology german\nN -> <NOUN>", "sentence": "Katzenfutter"}
    assert server.json("/page/parse", notation="fcfg", **fields)["status"] == "parsed"


def test_a_grammar_that_never_ends_is_stopped(server):
    fields = {"grammar": "S -> S S S | S S | 'a'", "notation": "cfg", "sentence": "a " * 1000}
    slow = server.send("/page/parse", fields)
    assert server.matches(text="Die Hund schläft.")
    text = slow.getresponse().read().decode()
    assert "takes more than 2 s" in text or "edges" in text
    assert server.json("/page/parse", **{**fields, "sentence": "a a a"})["status"] == "parsed"
