"""What the common commands and environments of LaTeX mean for prose.

A command has a role, and a letter for each argument in braces: `s` is skipped, `p` is prose that
goes on with the sentence, and `a` is an aside, a text of its own. Optional arguments are skipped.
"""

import re
from typing import NamedTuple


class LatexCommand(NamedTuple):
    role: str
    """hidden, opaque, citation, blank, or block, which ends the paragraph."""
    arguments: str = ""


_COMMANDS = {
    "hidden": """bf it em sl sc rm sf tt bfseries itshape slshape scshape upshape mdseries rmfamily
        sffamily ttfamily normalfont tiny scriptsize footnotesize small normalsize large Large LARGE
        huge Huge centering raggedright raggedleft noindent indent relax protect xspace sloppy fussy
        footnotemark nolinebreak nopagebreak pagebreak allowbreak pause unskip ignorespaces
        leavevmode hyp selectfont phantomsection strut qedhere @ / -""",
    "hidden p": """emph textbf textit textsl textsc textsf textrm textup textmd textnormal underline
        uline ul hl mbox hbox fbox makebox framebox text alert structure hyperref only uncover
        visible MakeUppercase MakeLowercase textsubscript added""",
    "hidden sp": """textcolor colorbox href hyperlink hypertarget raisebox scalebox rotatebox
        glslink""",
    "hidden ps": "texorpdfstring replaced",
    "hidden pp": "lettrine",
    "hidden s": """label index glossary vspace color pagestyle thispagestyle selectlanguage nocite
        todo sout st deleted phantom hphantom vphantom textsuperscript hyphenation bibliographystyle
        pagenumbering stepcounter refstepcounter enlargethispage rowcolor cellcolor lstset
        hypersetup captionsetup graphicspath tikzset usepackage documentclass linespread markright
        glsadd footcite footfullcite supercite""",
    "hidden ss": """setlength addtolength setcounter addtocounter fontsize rule markboth
        nomenclature newtheorem addtocontents DeclareMathOperator""",
    "hidden sss": "addcontentsline definecolor newacronym",
    "hidden a": "footnote footnotetext endnote marginpar marginnote sidenote thanks note",
    "opaque": "LaTeX TeX LaTeXe today",
    "opaque s": """ref eqref pageref autoref cref Cref vref nameref texttt url nolinkurl path
        ensuremath si unit num ce gls Gls glspl Glspl acrshort acrlong acrfull ac acs acl acf acp
        textcite Textcite citet Citet citeauthor citetitle citeyear includegraphics""",
    "opaque ss": "SI qty",
    "citation s": "cite Cite citep citealp parencite autocite Autocite",
    "blank": "quad qquad space enspace thinspace hfill , ; : !",
    "blank s": "hspace",
    "block": """par maketitle tableofcontents listoffigures listoftables newpage clearpage
        cleardoublepage bigskip medskip smallskip vfill hline toprule midrule bottomrule appendix
        printbibliography printindex frontmatter mainmatter backmatter titlepage tabularnewline and
        endhead endfirsthead endfoot endlastfoot""",
    "block a": """part chapter section subsection subsubsection paragraph subparagraph addchap
        addsec minisec caption subcaption title subtitle frametitle framesubtitle opening
        closing""",
    "block s": "author date institute bibliography cline lstinputlisting verbatiminput includepdf",
    "block sa": "captionof parbox",
    "block ssa": "multicolumn multirow resizebox",
}
COMMANDS = {
    name: LatexCommand(*kind.split()) for kind, names in _COMMANDS.items() for name in names.split()
}
_LETTERS = """ss ß SS SS ae æ AE Æ oe œ OE Œ aa å AA Å o ø O Ø l ł glqq „ grqq “ glq ‚ grq ‘ flqq «
    frqq » flq ‹ frq › dq " dots … ldots … textellipsis … textendash – textemdash — slash / S §
    euro € texteuro € textdegree ° textquotesingle ' textquotedbl " quotedblbase „
    textquotedblleft “ textquotedblright ” & & % % $ $ # # _ _ { { } }"""
LETTERS = dict(re.findall(r"(\S+)\s+(\S+)", _LETTERS))
ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303"}
ACCENTS |= {"=": "\u0304", ".": "\u0307", "c": "\u0327", "v": "\u030c", "u": "\u0306"}
ACCENTS |= {"H": "\u030b", "r": "\u030a", "k": "\u0328"}
SHORTHANDS = dict(zip("aouAOUeiszS`'<>=~", [*"äöüÄÖÜëïßß", "SS", *"„“«»--"], strict=True))
"""What babel makes of a character after a straight quotation mark."""
LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", ",,": "„", "~": " "}

FORMULAS = re.compile(
    "(?:display)?math|equation|(?:IEEE)?eqnarray|(?:fl)?align|alignat|gather|multline"
)
NOT_PROSE = re.compile(
    "B?[vV]erbatim|alltt|lstlisting|minted|comment|filecontents|tikzcd|(?:tikz|ps)?picture|forest"
    "|avm|algorithmic|thebibliography|Shaded|CSLReferences|acronym"
)
ENVIRONMENT_ARGUMENTS = {
    **dict.fromkeys(["tabular", "longtable", "minipage", "multicols", "subfigure", "column"], "s"),
    **dict.fromkeys(["tabularx", "tabulary", "wrapfigure", "wraptable", "list"], "ss"),
    **dict.fromkeys(["otherlanguage", "spacing", "letter", "addmargin", "labeling"], "s"),
}
