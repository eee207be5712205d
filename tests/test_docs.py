"""The examples of the README and the manual run, and their links lead somewhere.

A block marked "python" is run, after those before it on its page. One marked "py" needs a cluster,
or is an excerpt.
"""

import re
import runpy
import shutil
from pathlib import Path

import pytest

import supershell as ss

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page):
    text, names = page.read_text(encoding="utf-8"), {}
    for block in re.findall(r"^```python\n(.*?)^```", text, re.M | re.S):
        exec(compile(block, page.name, "exec"), names)
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in ss.__all__ if f"`{name}" not in text] == []


@pytest.mark.usefixtures("folder")
def test_the_papers_example_prints_the_tables_of_the_manual(capsys):
    runpy.run_path("examples/paper.py")["main"]()
    page = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    shown, printed = (
        [float(x) for line in re.findall(r"^\d+ +ours(.*)", text, re.M) for x in line.split()]
        for text in (page, capsys.readouterr().out)
    )
    assert len(printed) == 100 and shown == pytest.approx(printed, abs=2e-3)
    assert Path("paper.png").exists()


def test_the_example_model_is_what_the_atom_gives():
    kept = ss.read_model(ROOT / "examples/copper.csv")
    made = ss.average_atom("Cu", 100, 8.96).model("3s 3p 3d 4s 4p", energies="eigenvalue")
    assert kept.energies == pytest.approx(made.energies, abs=1e-4)
    assert kept.interaction == pytest.approx(made.interaction, abs=1e-4)
