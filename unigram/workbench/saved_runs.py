"""A run as a JSON file.

Every later release must read this version, so the keys are spelt out here and do not follow the
classes. A release may add keys; one that changes their meaning must raise `VERSION`.
"""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from types import NoneType
from typing import Any

from unigram.errors import InputError, Place
from unigram.files import read_text
from unigram.workbench.items import Item
from unigram.workbench.runs import STATUSES, Change, Result, Run

FORMAT, VERSION = "unigram-run", 1
_ITEM_KEYS: dict[str, tuple[type, ...]] = {
    "sentence": (str,),
    "is_good": (bool,),
    "readings": (int, NoneType),
    "phenomenon": (str,),
    "place": (str,),
}
_RESULT_KEYS = {"status": str, "readings": int, "best_tree": str, "note": str}


def run_record(run: Run) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "total": asdict(run.total),
        "phenomena": {name: asdict(figures) for name, figures in run.phenomena.items()},
        "results": [_result_record(result) for result in run.results],
        "unused_rules": run.unused_rules,
        "unused_words": run.unused_words,
    }


def change_record(change: Change) -> dict[str, Any]:
    before, after = (each and _result_record(each) for each in (change.before, change.after))
    return {"kind": change.kind, "before": before, "after": after}


def _result_record(result: Result) -> dict[str, Any]:
    item = {key: getattr(result.item, key) for key in _ITEM_KEYS}
    return {"item": item} | {key: getattr(result, key) for key in (*_RESULT_KEYS, "passed")}


def save_run(run: Run, path: str | PathLike[str]) -> None:
    with _draft(path) as (draft, target):
        with draft.open("w", encoding="utf-8", errors="backslashreplace") as file:
            json.dump(run_record(run), file, ensure_ascii=False, indent=1)
            print(file=file, flush=True)
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)


def check_writable(path: str | PathLike[str]) -> None:
    """Raise the error that `save_run` would, and leave nothing behind."""
    with _draft(path) as (draft, _):
        draft.touch()


@contextmanager
def _draft(path: str | PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """A fresh name beside the file that `path` leads to, and that file."""
    _require_path(path)
    try:
        target = Path(os.path.realpath(path))
        # Renaming would replace these too, which writing to them would not.
        if target.exists() and not target.is_file():
            raise OSError("it is a folder or a device")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        draft = target.with_name(f".{os.urandom(6).hex()}.part")
        try:
            yield draft, target
        finally:
            with suppress(OSError):
                draft.unlink()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot write the file: {cause.lower()}", Place(str(path))) from None


def load_run(path: str | PathLike[str]) -> Run:
    """The run that `Run.save` or `unigram test --save` wrote."""
    _require_path(path)
    place = Place(str(path))
    try:
        record = json.loads(read_text(path), parse_int=_whole_number)
    except (ValueError, RecursionError) as error:
        place = Place(str(path), getattr(error, "lineno", 0))
        raise InputError("this is no saved run, or a damaged one: it is not JSON", place) from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("this is no saved run", place, "unigram test --save FILE writes one")
    version = record.get("version")
    if type(version) is int and version > VERSION:
        message = f"the run is saved in version {version}, but this unigram reads up to {VERSION}"
        raise InputError(message, place, "upgrade unigram, or run the suite again")
    try:
        return _run(record)
    except ValueError as error:
        raise InputError(f"the saved run is damaged: {error}", place) from None


def _require_path(path: object) -> None:
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected a path, found {type(path).__name__}")


def _whole_number(digits: str) -> int:
    """The command line lifts Python's own bound, without which this takes quadratic time."""
    if len(digits) > 100_000:
        raise ValueError
    return int(digits)


def _run(record: dict[str, Any]) -> Run:
    if _field(record, "version", int) != VERSION:
        raise ValueError(f"there is no version {record['version']}")
    results = tuple(map(_result, _field(record, "results", list)))
    return Run(results, _strings(record, "unused_rules"), _strings(record, "unused_words"))


def _result(record: object) -> Result:
    item = _field(record, "item", dict)
    result = Result(
        Item(**{key: _field(item, key, *kinds) for key, kinds in _ITEM_KEYS.items()}),
        **{key: _field(record, key, kind) for key, kind in _RESULT_KEYS.items()},
    )
    if result.status not in STATUSES:
        raise ValueError(f'there is no status "{result.status[:30]}"')
    return result


def _strings(record: object, key: str) -> tuple[str, ...]:
    return tuple(_field({key: each}, key, str) for each in _field(record, key, list))


def _field(record: object, key: str, *kinds: type) -> Any:
    if not isinstance(record, dict) or key not in record:
        raise ValueError(f'"{key}" is missing')
    value = record[key]
    if type(value) not in kinds or (type(value) is int and value < 0):
        raise ValueError(f'"{key}" has a value of the wrong kind')
    return value
