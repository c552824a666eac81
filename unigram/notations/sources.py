"""Which file a grammar's name stands for, and which notations there are."""

import os
from os import PathLike
from pathlib import Path

from unigram.base.errors import expect
from unigram.base.files import bundled

NOTATIONS = ("cfg", "fcfg", "ab", "ccg", "bnf", "pcfg", "patr", "grm", "dcg", "pl")


def bundled_grammars() -> dict[str, Path]:
    """The grammars that ship with the package. One in a folder has the folder's name."""
    folder = bundled("grammars")
    paths = [*folder.glob("*.*"), *(p for p in folder.glob("*/*.*") if p.stem == p.parent.name)]
    found = {path.stem: path for path in paths if path.suffix[1:] in NOTATIONS}
    found |= {path.parent.name: path for path in folder.glob("*/config.tdl")}
    return dict(sorted(found.items()))


def is_tdl(path: Path) -> bool:
    """Whether a path names a TDL file, an LKB script, or a grammar's folder."""
    return (
        path.suffix.lower() == ".tdl"
        or (path.name.startswith("script") and not path.suffix)
        or os.path.isdir(path)
    )


def locate(source: str | PathLike[str]) -> tuple[Path, str]:
    """The file of a bundled grammar's name or of a path, and how messages are to name it."""
    expect(source, str | PathLike, "a path or a name")
    if isinstance(source, str) and (path := bundled_grammars().get(source)):
        return path, path.relative_to(bundled("grammars")).as_posix()
    return Path(source), str(source)
