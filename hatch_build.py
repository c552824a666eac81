"""What a wheel has beside the checkout's files: the compiled lexicon, and the compiled core.

mypyc compiles the hot modules from their Python source. Without a C compiler, or with the
environment variable UNIGRAM_PURE_PYTHON set, the wheel is pure Python and gives the same results.
An editable install has neither, since both would go stale.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SETUP = """
import sys
from mypyc.build import mypycify
from setuptools import setup

checks = ["--config-file=", "--no-site-packages", "--ignore-missing-imports"]
arguments = [*checks, "--follow-imports=silent", *sys.argv[1:]]
modules = mypycify(arguments, opt_level="1", debug_level="0", group_name="unigram._core")
setup(name="unigram", packages=[], ext_modules=modules, script_args=["build_ext", "--inplace"])
"""


def compile_core(root: Path, modules: list[str], folder: Path) -> dict[Path, str]:
    """The extension modules, each with its place in the wheel; none if they cannot be built."""
    shutil.copytree(root / "unigram", folder / "unigram")
    files = [f"unigram/{module.replace('.', '/')}.py" for module in modules]
    done = subprocess.run([sys.executable, "-c", _SETUP, *files], cwd=folder, capture_output=True)
    if done.returncode:
        cause = (done.stdout + done.stderr).decode(errors="replace")[-3000:]
        print(f"{cause}\nThe core could not be compiled, so it stays Python.", file=sys.stderr)
        return {}
    built = (folder / "unigram").rglob(f"*{EXTENSION_SUFFIXES[0]}")
    return {path: path.relative_to(folder).as_posix() for path in built}


def compile_lexicon(root: Path, folder: Path) -> dict[Path, str]:
    """What the first run would put into the cache, each with its place in the wheel."""
    try:
        import lzma
    except ImportError:
        return {}  # Some Pythons are built without it. The first run then compiles the lexicon.
    environment = os.environ | {"UNIGRAM_CACHE_DIR": str(folder)}
    first_run = [sys.executable, "-B", "-m", "unigram", "analyze", "Druckerwartung"]
    subprocess.run(first_run, cwd=root, env=environment, stdout=subprocess.DEVNULL, check=True)
    for entry in list(folder.glob("*.bin")):
        entry.with_suffix(".xz").write_bytes(lzma.compress(entry.read_bytes()))
    return {path: f"unigram/data/compiled/{path.name}" for path in folder.glob("*.xz")}


class Compiling(BuildHookInterface):
    scratch: Path | None = None

    def initialize(self, version, build_data):
        if version == "editable":
            return
        root, self.scratch = Path(self.root), Path(tempfile.mkdtemp())
        with ThreadPoolExecutor() as threads:
            lexicon, core = threads.submit(compile_lexicon, root, self.scratch / "lexicon"), {}
            if not os.environ.get("UNIGRAM_PURE_PYTHON"):
                core = compile_core(root, self.config["modules"], self.scratch / "core")
        files = lexicon.result() | core
        build_data["force_include"] |= {str(path): place for path, place in files.items()}
        if core:
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version, build_data, artifact_path):
        if self.scratch:
            shutil.rmtree(self.scratch, ignore_errors=True)
