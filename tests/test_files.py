import pytest

from unigram import InputError
from unigram.decoding import decode

GERMAN = "„Größe“ – für Übergrößen …"


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_common_encodings_are_detected(codec):
    assert decode(GERMAN.encode(codec), "a.txt") == GERMAN


@pytest.mark.parametrize(("text", "codec"), [("Иван спит", "cp1251"), ("孩子们在睡觉", "gbk")])
def test_another_script_is_refused_until_its_encoding_is_named(text, codec):
    with pytest.raises(InputError, match="neither UTF-8"):
        decode(text.encode(codec), "a.txt")
    assert decode(text.encode(codec), "a.txt", codec) == text
