"""The two servers: LanguageTool's HTTP API with a page, and a language server for editors.

Start with `checking.py`, through which both check a text. It hands each sentence to a process of
`workers.py`, and `grammars.py` has those processes' jobs on grammars. `web.py` is the HTTP server,
with the API in `languagetool.py` and the page in the folder `page`. `lsp.py` serves editors.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unigram.server.checking import TextChecker
    from unigram.server.lsp import serve_editor
    from unigram.server.web import WebOptions, serve_http

_HOMES = {
    "TextChecker": "checking",
    "serve_editor": "lsp",
    "serve_http": "web",
    "WebOptions": "web",
}


def __getattr__(name: str) -> object:
    """Each server loads only its own libraries, and a worker loads none."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
