"""Every example runs: the README's, the manual's, the docstrings' and the notebook."""

import doctest
import importlib
import inspect
import pkgutil

import nbformat
import pytest
import readme
from nbclient import NotebookClient
from support import PROJECT

import sinuate


def test_the_readme_and_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert readme.run()["positions"].shape == (500, 500, 3)
    assert readme.run("docs/python.md")["best"].x == pytest.approx([0.7])


def test_docstrings():
    names = [f"sinuate.{it.name}" for it in pkgutil.iter_modules(sinuate.__path__)]
    results = [doctest.testmod(importlib.import_module(it)) for it in ["sinuate", *names]]
    assert sum(it.failed for it in results) == 0 < sum(it.attempted for it in results)


def test_everything_public_has_a_docstring():
    for name in sinuate.__all__:
        item = getattr(sinuate, name)
        members = inspect.getmembers(
            item, lambda it: inspect.isfunction(it) or isinstance(it, property)
        )
        assert [
            key for key, it in [(name, item), *members] if key[0] != "_" and not it.__doc__
        ] == []


def test_the_notebook(tmp_path):
    notebook = nbformat.read(PROJECT / "python/examples/shape_parameters.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [it.get("data", {}) for cell in notebook.cells for it in cell.get("outputs", [])]
    assert sum("image/png" in it for it in outputs) == 3
