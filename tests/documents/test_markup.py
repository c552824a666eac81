"""What counts as prose in Markdown, LaTeX and HTML, and how a correction is written there."""

import pytest

import unigram
from unigram.documents import SourcePiece, edited, sentences_of, sentences_of_pieces


def prose(source, format):
    return " | ".join(each.text.replace("𝑋", "X") for each in sentences_of(source, format))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Titel\n=====\nEin Satz\ngeht weiter", "Titel | Ein Satz geht weiter"),
        ("## Titel ## \n\n# Noch einer {#name}", "Titel | Noch einer"),
        ("+++\ntitle = 'weg'\n+++\nText\n\n    weg weg\n\n[ziel]: http://a.de 'weg'", "Text"),
        ("Ruf `a b`, $x+y$ und <a@b.de> auf", "Ruf X, X und X auf"),
        ("Siehe https://a.de/x_y_z. Die `a`-Datei", "Siehe X. | Die X-Datei"),
        ("Es kostet 5 $ oder 6 $ mehr", "Es kostet 5 $ oder 6 $ mehr"),
        ("| eins | zwei \\| drei |\n|-|-|\n| eins | eins |", "eins | zwei | drei | eins | eins"),
        ("- [x] eins\n- zwei\n\t- drei\n\n\tvier", "eins | zwei | drei | vier"),
        (
            "Er[^1] kommt^[Eine *Note*].\n\n[^1]: Die Note\n    hier",
            "Er kommt. | Eine Note | Die Note hier",
        ),
        ("Er kommt [@a, S. 3]. Laut [@b] nicht.", "Er kommt. | Laut X nicht."),
        ("Er ~~geht~~ kommt :smile: <kbd>Strg C</kbd> an", "Er kommt X an"),
        ("![Das Bild](a.png)\n\nDrück ![weg](b.png) hier", "Das Bild | Drück X hier"),
        ("!!! note\n    Ein Satz\n\n::: tip\nNoch einer\n:::", "Ein Satz | Noch einer"),
        ("<div lang=en>\n\nNot this\n\n</div>\n\n<p>Das <b>hi</b>er</p>", "Das hier"),
        (r"Ein \(kleiner\) Wert \(x^2\) hier", "Ein (kleiner) Wert X hier"),
        ("Ein \\*Stern\\* &amp; mehr", "Ein *Stern* & mehr"),
    ],
)
def test_markdown(source, expected):
    for line_end in ("\n", "\r\n", "\r"):
        assert prose(source.replace("\n", line_end), "markdown") == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r'"Arger mit "`Stra"sen"=B"a"-ren"' + "' hier", "Ärger mit „Straßen-Bären“ hier"),
        ('Er sagt "aber" und "unten so" dazu', 'Er sagt "aber" und "unten so" dazu'),
        (r"gro\ss e Caf\'e \c{c}a \glqq so\grqq{} -- 5\,\%", "große Café ça „so“ – 5 %"),
        ("Wo% weg\n  rt % weg\n% weg\nhier\n% weg\n\nneu", "Wort hier | neu"),
        (r"Ruf \verb|a{%| und \url{a%b} und \lstinline{c} auf", "Ruf X und X und X auf"),
        (
            r"Er kommt~\cite[S.~3]{a}. In \cite{b} auch. \cite{c} zeigt es.",
            "Er kommt. | In X auch. | X zeigt es.",
        ),
        (r"Es gilt \[ a. \] Dann $b \text{ für $c$ }$ auch", "Es gilt X. | Dann X auch"),
        ("Aus\n\\begin{align*}a\\\\b,\\end{align*}\nfolgt es", "Aus X, folgt es"),
        (r"Er\footnote[2]{Eine \emph{Note}} kommt\label{a b}", "Er kommt | Eine Note"),
        (r"\section[weg]{Titel}Text\caption{Bild}", "Titel | Text | Bild"),
        (r"\begin{tabular}{lp{2cm}}eins & zwei\\\hline drei\end{tabular}", "eins | zwei | drei"),
        (r"\begin{description}\item[Wort] eins \item zwei\end{description}", "Wort | eins | zwei"),
        (r"\begin{frame}[fragile]{Titel}Text\end{frame}", "Titel | Text"),
        (
            r"Er \iffalse weg \fi sagt \enquote{ja} \foreignlanguage{english}{to it}",
            "Er sagt „ja“ X",
        ),
        (r"\def\zB{z.\,B.}\newcommand\f[1]{\emph{#1}}\newcommand{\k}[1]{\texttt{#1}}", ""),
        (
            r"\def\zB{z.\,B.}\newcommand\fw[1]{\emph{#1}}Ein \fw{Hund} \zB{} hier",
            "Ein Hund z. B. hier",
        ),
        (r"\newcommand{\kw}[1]{\texttt{#1}}Ruf \kw{die hund} auf", "Ruf X auf"),
        ("\\unbekannt{a=b}\nDer \\Name und \\was{der Hund} hier", "Der X und der Hund hier"),
        (
            "\\title{Titel}\\author{Weg Weg}\n\\begin{document}Text\\end{document}weg",
            "Titel | Text",
        ),
        ("Eins $ zwei \\label{\n\nDrei \\begin{verbatim} vier", "Eins zwei | Drei | vier"),
    ],
)
def test_latex(source, expected):
    for line_end in ("\n", "\r\n"):
        assert prose(source.replace("\n", line_end), "latex") == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("<title>Titel</title><style>weg { }</style><h1>Kopf</h1>Text", "Titel | Kopf | Text"),
        ("<ul><li>eins<li>zwei</ul><td>drei<td>vier", "eins | zwei | drei | vier"),
        ("Ruf <code>a <b>bc</b></code> und <math><mi>xy</mi></math> auf", "Ruf X und X auf"),
        ('Er<sup><a href="#1">1</a></sup> sagt <i lang="en">the end</i> dazu', "Er sagt X dazu"),
        ("<html lang=en><p lang=en>not this<h2>Das hier</h2>", "Das hier"),
        ("B&aumlr &amp; {{ name }} {% if a %}a < b \\(x^2\\)", "Bär & X a < b X"),
        (
            "<![if !IE]>Eins<![foo]> <svg><path/><text>weg</text></svg>zwei<br/>drei",
            "Eins zwei\ndrei",
        ),
        ('Er<span class="sidenote">Eine Note</span> <del>geht</del> kommt', "Er kommt | Eine Note"),
    ],
)
def test_html(source, expected):
    assert prose(source, "html") == expected


@pytest.mark.parametrize(
    ("format", "source", "old", "new", "expected"),
    [
        ("markdown", "Ich [weiß](a) dass", "weiß", "weiß,", "Ich [weiß](a), dass"),
        ("markdown", "Zwei **Hund** da", "Hund", "Hunde", "Zwei **Hunde** da"),
        ("markdown", "Er ***sich*** kommt", "sich ", "", "Er kommt"),
        ("markdown", "Er *kommt sich* an", "sich ", "", "Er *kommt* an"),
        ("markdown", "> Er kommt\n> sich an", " sich", "", "> Er kommt an"),
        ("markdown", "[Die Hund] da\n\n[die hund]: a", "Hund", "Hunde", None),
        ("markdown", "Er `a` kommt", "𝑋 kommt", "kommt", None),
        ("latex", r"Ein \"alter Apfel", "Apfel", "Äpfel", r"Ein \"alter \"Apfel"),
        ("latex", 'Ein sch"oner Fuss', "Fuss", "Fuß", 'Ein sch"oner Fu"s'),
        ("latex", "Ein schöner Fuss", "Fuss", "Fuß", "Ein schöner Fuß"),
        ("latex", r"Der gro\ss, ja", "groß", "große", r"Der gro\ss{}e, ja"),
        ("latex", r"Er weiss\footnote{ab} dass", "weiss", "weiss,", r"Er weiss\footnote{ab}, dass"),
        ("html", "Zwei <b>A</b>pfel", "Apfel", "Äpfel", "Zwei <b>&Auml;</b>pfel"),
        ("html", "Süße Apfel", "Apfel", "Äpfel", "Süße Äpfel"),
    ],
)
def test_a_correction_is_written_in_the_sources_own_way(format, source, old, new, expected):
    sentence = sentences_of(source, format)[0]
    start = sentence.text.index(old)
    edits = sentence.edits(start, start + len(old), new)
    assert (edited(source, edits) if edits else None) == expected


def test_pieces_keep_their_markup_and_their_offsets():
    pieces = [
        SourcePiece("<h1>", ""),
        SourcePiece("Titel"),
        SourcePiece("</h1>", "\n\n"),
        SourcePiece("Die B"),
    ]
    pieces += [
        SourcePiece("&auml;", "ä"),
        SourcePiece("r"),
        SourcePiece("<i>", ""),
        SourcePiece(" brummt."),
    ]
    title, sentence = sentences_of_pieces(pieces)
    assert (title.span(), sentence.text, sentence.span(4, 7)) == (
        (4, 9),
        "Die Bär brummt.",
        (18, 26),
    )
    assert sentence.rewritten(4, 14, "Bären brummen") == "B&auml;ren<i> brummen"


@pytest.mark.parametrize(
    "source",
    ["`a` sind klein.", "Das `a` und die `b` helfen.", "| Tier |\n|-|\n| Katze |", "`a` `b` 12"],
)
def test_code_and_headings_raise_no_alarm(source):
    result = unigram.check(source, format="markdown")
    assert result.errors + result.unknown_words + result.notes == []


def test_a_check_of_a_source_counts_in_the_source():
    source = "```\nDie Hund\n```\nMit `a` bellt d*ie* Hund. Ich *weiß* dass er kommt."
    result = unigram.check(source, format="markdown")
    assert result.position(result.errors[0]) == (4, 15)
    assert result.corrected() == source.replace("*ie*", "*er*").replace("* dass", "*, dass")


def test_an_unknown_format_is_refused():
    with pytest.raises(unigram.InputError, match='did you mean "markdown"'):
        unigram.check("Text", format="markdwon")
