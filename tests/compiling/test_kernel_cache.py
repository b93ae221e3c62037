import ast
import os
import re
import shutil
import sys

import pytest
from llvmlite import binding

from benchmarks.server import serving
from goulot.compiling import kernel_cache
from goulot.compiling.fingerprints import code_in
from tests.runs.support import search
from tests.support import ROOT, eventually, run

PROGRAM = """
import numpy as np
from goulot.compiling.jit import before_compiling
from goulot.shop.goals import _longest_rising_run

before_compiling(lambda: print("compiles"))
print(_longest_rising_run(np.array([0, 2, 1]), np.zeros(3, np.int64)))
"""


def compiles(cache, **variables):
    printed = run(
        sys.executable, "-c", PROGRAM, env=os.environ | {"GOULOT_CACHE_DIR": str(cache)} | variables
    )
    assert printed.endswith("2\n")
    return "compiles" in printed


@pytest.mark.slow
def test_a_damaged_cache_heals(tmp_path):
    assert compiles(tmp_path)
    for pattern, damage in (
        ("*.nbi", lambda _: b""),
        ("*.nbc", lambda data: data[:-200] + bytes(200)),
    ):
        for file in tmp_path.rglob(pattern):
            file.write_bytes(damage(file.read_bytes()))
        assert compiles(tmp_path)
    assert not compiles(tmp_path)


@pytest.mark.slow
def test_only_a_change_of_code_compiles_again(tmp_path):
    shutil.copytree(ROOT / "app/goulot", tmp_path / "app/goulot")
    cache, copy = tmp_path / "cache", {"PYTHONPATH": str(tmp_path / "app")}

    def change(file, old, new):
        source = tmp_path / "app/goulot/shop" / file
        text = source.read_text("utf-8")
        assert old in text
        source.write_text(text.replace(old, new), "utf-8")

    assert compiles(cache, **copy)
    change(
        "goals.py",
        "    longest = 0\n    for position in positions",
        '    """Words."""\n    longest = 0\n    for position in positions',
    )
    change("goals.py", "_BASE = ", "# This moves every line below it.\n_BASE = ")
    change("model.py", "The one model", "The only model")
    assert not compiles(cache, **copy)
    change("model.py", "NEW = -1", "NEW = -2")
    assert compiles(cache, **copy)


@pytest.mark.slow
def test_what_is_left_of_each_file_has_its_whole_syntax_tree():
    def tree_of(source):
        tree = ast.parse(source)
        for node in ast.walk(tree):
            if isinstance(getattr(node, "body", None), list):
                node.body = [each for each in node.body if not is_text(each)]
        return ast.dump(tree)

    def is_text(statement):
        return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)

    for file in (ROOT / "app/goulot").glob("**/*.py"):
        source = file.read_text("utf-8")
        # A class or a function that held nothing but its docstring needs a body again.
        code = re.sub(
            r"(?m)^( *)((?:class |def |\) -> ).*:)$(?!\n\1 )", r"\1\2 ...", code_in(source)
        )
        assert tree_of(code) == tree_of(source), file


@pytest.mark.slow
def test_a_server_gets_ready_on_a_damaged_cache(tmp_path):
    shutil.copytree(kernel_cache.cache_folder(), tmp_path, dirs_exist_ok=True)
    assert [file.write_bytes(b"") for file in tmp_path.rglob("*iterate*.nbi")]
    with serving(cache_dir=tmp_path, until="/healthz") as server:
        eventually(lambda: server.http.get("/readyz").is_success)
        answer = server.http.post("/v1/solve", json=search(0.2)).json()
    assert answer["makespan"] <= answer["history"][0]["value"]


@pytest.mark.slow
def test_portable_kernels_do_not_depend_on_the_model_of_cpu(tmp_path):
    if not binding.get_host_cpu_features().get("avx2"):
        pytest.skip("this CPU has no AVX2")
    assert compiles(tmp_path, GOULOT_PORTABLE_KERNELS="true")
    # This is all that Numba knows of the CPU then, on any host.
    assert not compiles(tmp_path, NUMBA_CPU_NAME="x86-64-v3", NUMBA_CPU_FEATURES="")


def test_old_versions_do_not_pile_up(tmp_path, monkeypatch):
    names = [
        "0" * 16,
        *(f"goulot.a-{digit * 16}" for digit in "1234"),
        f"goulot.gone-{'5' * 16}",
        "other",
    ]
    for age, name in enumerate(names):
        (tmp_path / name).mkdir()
        os.utime(tmp_path / name, (age, age))
    monkeypatch.setattr(kernel_cache, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(kernel_cache, "_in_use", {tmp_path / names[1]})
    kernel_cache.forget_old_versions()
    assert sorted(each.name for each in tmp_path.iterdir()) == [names[1], names[4], "other"]
