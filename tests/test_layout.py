"""The seams between packages that import-linter, which checks their order, does not see."""

import ast
from collections import Counter, defaultdict
from pathlib import Path

import pytest

SOURCE = Path(__file__).parent.parent / "unigram"
TREES = {
    path.relative_to(SOURCE): ast.parse(path.read_text("utf-8"))
    for path in sorted(SOURCE.rglob("*.py"))
}
IMPORTED_BY_MODULE = ("base", "features")
"""Everything is written in the vocabulary of these two, so each of their modules is an entrance."""


def nodes(*kinds):
    for path, tree in TREES.items():
        yield from ((path, node) for node in ast.walk(tree) if isinstance(node, kinds))


def test_a_package_uses_another_through_its_init():
    inside_another = [
        f"{path}: {node.module}"
        for path, node in nodes(ast.ImportFrom)
        if (parts := node.module.split("."))[0] == "unigram" and parts[2:]
        if parts[1] not in (path.parts[0], *IMPORTED_BY_MODULE)
        if not SOURCE.joinpath(*parts[1:]).is_dir()
    ]
    assert inside_another == []


def test_no_package_touches_the_underscored_names_of_another():
    own = defaultdict(lambda: {"_asdict", "_replace", "_fields", "_make", "_exit"})
    for path, node in nodes(ast.FunctionDef, ast.Name, ast.Attribute):
        if isinstance(node, ast.FunctionDef):
            own[path.parts[0]].add(node.name)
        elif isinstance(node, ast.Name):
            own[path.parts[0]].add(node.id)
        elif isinstance(node.ctx, ast.Store) and getattr(node.value, "id", "") == "self":
            own[path.parts[0]].add(node.attr)
    # A subclass may use what its base class in another package keeps for it.
    foreign = {
        f"{path.parts[0]}: {node.attr}"
        for path, node in nodes(ast.Attribute)
        if node.attr.startswith("_") and not node.attr.endswith("__")
        if getattr(node.value, "id", "") != "self" and node.attr not in own[path.parts[0]]
    }
    assert foreign == set()
    imported = [alias.name for _, node in nodes(ast.ImportFrom) for alias in node.names]
    assert [name for name in imported if name.startswith("_") and name[1] != "_"] == []


def test_no_two_classes_have_one_name():
    names = Counter(node.name for _, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("path", [path for path in TREES if path.name == "__init__.py"], ids=str)
def test_a_package_says_where_to_start_reading(path):
    text = " ".join(ast.get_docstring(TREES[path]).split())
    assert "start " in text.lower()
    files = [name for name in text.split("`")[1::2] if name.endswith(".py")]
    folders = SOURCE / path.parent, SOURCE, SOURCE.parent
    assert [name for name in files if not any((each / name).exists() for each in folders)] == []
