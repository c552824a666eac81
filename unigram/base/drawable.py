"""The one way from an object to its pictures, which `display` draws."""

import os
from typing import Any, TypeAlias, overload

from unigram.base.errors import InputError, Place, cause_of, expect

File: TypeAlias = str | os.PathLike[str]
_METHODS = {".svg": "svg", ".tex": "latex", ".dot": "dot", ".gv": "dot"}
_NOT_WRITTEN = (".png", ".pdf", ".jpg", ".jpeg", ".gif", ".eps")


class Drawable:
    """A base class for everything that shows itself in a notebook.

    Each `to_` method returns the picture, or writes it to the file `path` in UTF-8. A picture of
    something huge shows a part, and says so. `unigram.explore` has the options.
    """

    __slots__ = ()

    @overload
    def to_svg(self) -> str: ...
    @overload
    def to_svg(self, path: File) -> None: ...
    def to_svg(self, path: File | None = None) -> str | None:
        """The picture that a notebook shows, as an SVG document."""
        return _export(self, "svg", path)

    @overload
    def to_text(self) -> str: ...
    @overload
    def to_text(self, path: File) -> None: ...
    def to_text(self, path: File | None = None) -> str | None:
        """The picture in characters, for a terminal."""
        return _export(self, "text", path)

    @overload
    def to_latex(self) -> str: ...
    @overload
    def to_latex(self, path: File) -> None: ...
    def to_latex(self, path: File | None = None) -> str | None:
        """The picture as LaTeX. Its first line is a comment that names the packages it needs."""
        return _export(self, "latex", path)

    @overload
    def to_dot(self) -> str: ...
    @overload
    def to_dot(self, path: File) -> None: ...
    def to_dot(self, path: File | None = None) -> str | None:
        """The picture for Graphviz. Raises InputError for one that is no graph, such as a table."""
        return _export(self, "dot", path)

    def _repr_svg_(self) -> str:
        return self.to_svg()


def _export(thing: Drawable, form: str, path: File | None) -> str | None:
    if path is None:
        return str(display().exported(thing, form))
    expect(path, str | os.PathLike, "the path of a file", f"without one, to_{form}() returns a str")
    place, suffix = Place(os.fspath(path)), os.path.splitext(path)[1].lower()
    if suffix in _NOT_WRITTEN or _METHODS.get(suffix, form) != form:
        hint = "write an .svg file with to_svg(), and convert it with a browser or Inkscape"
        hint = f"use to_{_METHODS[suffix]}()" if suffix in _METHODS else hint
        raise InputError(f"to_{form}() does not write {suffix} files", place, hint)
    content = display().exported(thing, form)
    try:
        with open(os.path.expanduser(path), "w", encoding="utf-8") as file:
            file.write(content + "\n")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the file: {cause_of(error)}", place) from None
    return None


def display() -> Any:
    """The package `display`. This is the one import that points up, so it waits until needed."""
    import unigram.display

    return unigram.display
