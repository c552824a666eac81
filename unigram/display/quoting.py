"""Users' text, made safe for a terminal, XML, LaTeX and DOT, and measured in columns."""

import unicodedata

# A terminal would obey the control characters, and XML has no way to write most of these.
_UNPRINTABLE = dict.fromkeys([*range(32), *range(127, 160), 0x2028, 0x2029], " ")
_UNPRINTABLE |= dict.fromkeys([*range(0xD800, 0xE000), 0xFFFE, 0xFFFF], "\ufffd")
_COMMANDS = {
    "\\": "textbackslash",
    "~": "textasciitilde",
    "^": "textasciicircum",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
    '"': "textquotedbl",
    "…": "dots",
}
_MATHS = {
    "→": "rightarrow",
    "•": "bullet",
    "·": "cdot",
    "⊔": "sqcup",
    "ε": "varepsilon",
    "λ": "lambda",
    "Φ": "Phi",
    "×": "times",
    "⟨": "langle",
    "⟩": "rangle",
}
_LATEX = str.maketrans(
    {letter: f"\\{letter}" for letter in "{}$&#%_"}
    | {letter: f"\\{name}{{}}" for letter, name in _COMMANDS.items()}
    | {letter: f"\\ensuremath{{\\{name}}}" for letter, name in _MATHS.items()}
    # These would be arguments of a \\ before them.
    | {letter: f"{{{letter}}}" for letter in "[]*"}
)
# langsci-avm takes these for its own syntax, even in braces.
_IN_AVM = _LATEX | {ord(letter): f"\\symbol{{{ord(letter)}}}" for letter in "[]()!+"}


def printable(text: str) -> str:
    """The text on one line, with as many characters as before, so that offsets still hold."""
    return text.translate(_UNPRINTABLE)


def latex(text: str) -> str:
    r"""
    >>> print(latex("S\\NP_1"))
    S\textbackslash{}NP\_1
    """
    return printable(text).translate(_LATEX)


def latex_in_avm(text: str) -> str:
    return printable(text).translate(_IN_AVM)


def dot(*lines: str) -> str:
    """A quoted label. Graphviz reads entities and backslashes even there."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'


def cells(text: str) -> int:
    """How many columns of a terminal the text fills."""
    if text.isascii():
        return len(text)
    widths = (1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
    return sum(widths) - sum(unicodedata.category(letter) == "Mn" for letter in text)


def filled(text: str, width: int) -> str:
    return text + " " * (width - cells(text))
