"""The API, as LanguageTool's clients use it."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import unigram

TEXT = "Die Hund bellt. Er kommt vieleicht. Er sagt dass er kommt."


def marked(source, match):
    units = source.encode("utf-16-le", "surrogatepass")
    return units[2 * match["offset"] :][: 2 * match["length"]].decode("utf-16-le")


def test_language_tool_python_finds_and_corrects(server, monkeypatch):
    client = pytest.importorskip("language_tool_python")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with client.LanguageTool("de-DE", remote_server=server.url) as tool:
        assert tool.correct(f"🐕🐕\n\n{TEXT}") == (
            "🐕🐕\n\nDer Hund bellt. Er kommt vielleicht. Er sagt, dass er kommt."
        )
        tool.disable_spellchecking()
        tool.disabled_rules.add("COMMA")
        assert [match.rule_id for match in tool.check(TEXT)] == ["AGREEMENT"]


def test_offsets_count_utf16_wherever_the_errors_stand(server):
    chance = random.Random(1)
    parts = ["🐕", "𝔸𝔹", "Die Hund bellt.", "Er kommt vieleicht.", "Es ist scho\u0308n.", "x" * 50]
    for _ in range(15):
        ends = chance.choices(["\n\n", "\r\n\r\n", " \n \n"], k=6)
        text = "".join(chance.choice(parts) + end for end in ends)
        matches = server.matches(text=text)
        wanted = [word for word in text.split() if word in ("Die", "vieleicht.")]
        assert [marked(text, match) for match in matches] == [w.strip(".") for w in wanted]
        for match in matches:
            assert marked(match["context"]["text"], match["context"]) == marked(text, match)


def test_a_reply_has_the_keys_of_the_specification(server):
    reply = server.json("/v2/check", text=TEXT, language="auto", preferredVariants="en-GB,de-AT")
    assert reply["language"]["code"] == reply["language"]["detectedLanguage"]["code"] == "de-AT"
    assert {"name", "version", "buildDate", "apiVersion"} <= reply["software"].keys()
    assert reply["warnings"] == {"incompleteResults": False}
    assert reply["sentenceRanges"] == [[0, 15], [16, 35], [36, 58]]
    first, error = reply["matches"][0], unigram.check(TEXT).errors[0]
    assert (first["message"], first["sentence"]) == (error.message, "Die Hund bellt.")
    assert first["replacements"] == [{"value": each} for each in error.replacements]
    assert first["rule"].keys() == {"id", "description", "issueType", "category"}
    languages = json.loads(server.ask("/v2/languages", method="GET").text)
    assert {"name": "German (Germany)", "code": "de", "longCode": "de-DE"} in languages
    by_query = server.ask("/v2/check?language=de&text=Die+Hund+bellt.", method="GET")
    assert len(json.loads(by_query.text)["matches"]) == 1


def test_offsets_in_data_include_the_markup(server):
    parts = [
        {"markup": "<h1 id='🐕\ud83d'>"},
        {"text": "Tiere"},
        {"markup": "</h1>", "interpretAs": "\n\n"},
        {"text": "D"},
        {"markup": "<b>"},
        {"text": "ie Hund schl"},
        {"markup": "&auml;", "interpretAs": "ä"},
        {"text": "ft.", "markup": None},
    ]
    source = "".join(part.get("text") or part["markup"] for part in parts)
    (match,) = server.matches(data=json.dumps({"annotation": parts}))
    assert (marked(source, match), match["replacements"]) == ("D<b>ie", [{"value": "D<b>er"}])
    (match,) = server.matches(data=json.dumps({"text": "\udc15\n\nDie Hund bellt."}))
    assert match["offset"] == 3


@pytest.mark.parametrize(
    ("choice", "rules"),
    [
        ({"level": "picky", "motherTongue": "en"}, "AGREEMENT GERMAN_SPELLER_RULE COMMA"),
        ({"disabledRules": "WHITESPACE_RULE,GERMAN_SPELLER_RULE"}, "AGREEMENT COMMA"),
        ({"disabledRules": "spelling, agreement"}, "COMMA"),
        ({"disabledCategories": "TYPOS,GRAMMAR"}, "COMMA"),
        ({"disabledCategories": "TYPOS,GRAMMAR", "enabledRules": "AGREEMENT"}, "AGREEMENT COMMA"),
        ({"enabledOnly": "true", "enabledCategories": "PUNCTUATION"}, "COMMA"),
        ({"enabledOnly": "true", "enabledRules": "AGREEMENT"}, "AGREEMENT"),
        ({"mode": "textLevelOnly"}, ""),
        ({"text": ""}, ""),
    ],
)
def test_rules_can_be_chosen(server, choice, rules):
    assert [m["rule"]["id"] for m in server.matches(**{"text": TEXT, **choice})] == rules.split()


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"text=a", 400, "'language' is missing"),
        (b"language=en-US&text=a", 400, "'en-US' is not a language"),
        (b"language=de", 400, "either the parameter 'text' or 'data'"),
        (b"language=de&text=a&data={}", 400, "either the parameter 'text' or 'data'"),
        (b"language=de&data={", 400, "not JSON"),
        (b"language=de&data=" + b"[" * 100_000, 400, "not JSON"),
        (b"language=de&data=[]", 400, "'annotation'"),
        (b'language=de&data={"annotation":[{"text":"a"},{"text":1}]}', 400, "part 2"),
        (b'language=de&data={"annotation":[{"text":"a","interpretAs":"b"}]}', 400, "part 1"),
        (b"language=de&text=a&enabledOnly=true", 400, "enabledOnly needs"),
        (b"language=de&text=sch%F6n", 400, "not in UTF-8"),
        (b"a=b&" * 200, 400, "more than 100 parameters"),
        (b"language=de&text=" + b"a" * 100_001, 413, "--max-characters"),
        (b"a" * 4_050_001, 413, "--max-characters"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_faulty_request_is_told_its_fault(server, body, status, cause):
    reply = server.ask("/v2/check", body, {"Origin": "app://obsidian.md"})
    assert (reply.status, reply.text[:7]) == (status, "Error: ")
    assert cause in reply.text
    assert reply.headers["Access-Control-Allow-Origin"] == "app://obsidian.md"


def test_an_ampersand_that_libreoffice_does_not_escape_cuts_no_text_off(server):
    body = b"text=A%20&%20B%20zahlen.%20Die%20Hund%20bellt.&language=de-DE"
    assert [m["offset"] for m in json.loads(server.ask("/v2/check", body).text)["matches"]] == [14]


def test_other_requests_are_told_what_would_work(server):
    assert "/v2/check" in server.ask("/check").text
    assert server.ask("/v2/check", method="PUT").status == 405
    assert server.ask("/v2/check", b"{}", {"Content-Type": "application/json"}).status == 415


def test_a_sentence_at_a_limit_loses_no_other(server):
    reply = server.json("/v2/check", language="de", text="a " * 1200 + "\n\nDie Hund bellt.")
    assert "1,000 tokens" in reply["warnings"]["incompleteResultsReason"]
    assert [match["sentence"] for match in reply["matches"]] == ["Die Hund bellt."]


def test_twenty_clients_at_once_get_the_errors_that_python_finds(server):
    texts = [f"Die Hund bellt {n} Stunden. Er hat vieleicht {n} Katzen." for n in range(2, 22)]
    with ThreadPoolExecutor(20) as clients:
        answers = list(clients.map(lambda text: server.matches(text=text), texts))
    for text, matches in zip(texts, answers, strict=True):
        wanted = [(error.start, error.message) for error in unigram.check(text).errors]
        assert [(match["offset"], match["message"]) for match in matches] == wanted != []
