"""A document with its errors corrected, or with a comment on each, and saving it."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from unigram.base.errors import InputError, Place, cause_of, warn
from unigram.checker import Finding
from unigram.display import comment_lines
from unigram.documents import Annotation, Document, Passage

_KEYS = ("start", "end", "kind", "message", "replacements")


def marked(
    document: Document,
    checked: Iterable[tuple[Passage, Mapping[str, Any]]],
    glosses: Mapping[str, str] | None = None,
) -> bytes:
    """Takes each sentence with its record. With `glosses`, the errors become comments."""
    mistakes, annotations = [], []
    for sentence, record in checked:
        if record["reached_limit"]:
            where = document.locate(sentence.starts[0])
            warn(f"{where}: a sentence was left unchecked: {record['notes'][0]}")
        for fields in record["errors"]:
            error = Finding(*(fields[key] for key in _KEYS))
            span = sentence.span(error.start, error.end)
            if glosses is not None:
                lines = comment_lines(sentence.text, error, glosses)
                # Such a comment may have to stand in the main text.
                if part := document.locate(span[0]).part:
                    lines.append(f"({part}: {sentence.text})")
                annotations.append(Annotation(*span, lines))
            elif error.replacements and not document.edits(sentence, error):
                where = document.locate(span[0])
                warn(f"{where}: markup is in the way of this correction: {error.message}")
            else:
                mistakes.append((sentence, error))
    return document.corrected(mistakes) if glosses is None else document.commented(annotations)


def save(path: str | os.PathLike[str], data: bytes) -> None:
    """A file that is there already is replaced in one step, so a failure cannot lose it."""
    import shutil
    import tempfile

    target = Path(os.path.realpath(path))
    try:
        if not Path(path).is_file():
            Path(path).write_bytes(data)
            return
        if not os.access(target, os.W_OK):
            raise PermissionError("permission denied")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".unigram-") as folder:
            draft = Path(folder, "draft")
            draft.write_bytes(data)
            shutil.copymode(target, draft)
            draft.replace(target)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the file: {cause_of(error)}", Place(str(path))) from None
