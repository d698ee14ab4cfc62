import re

import pytest

import antq

from oracles import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_readmes_output_is_real(cli):
    shown = blocks(ROOT / "README.md", "text")[0].splitlines()
    printed = cli("sweep", ROOT / "sample_data" / "dipole-noisy.s1p").out.splitlines()
    assert len(shown) > 5
    assert set(shown) <= set(printed)


def test_ci_runs_the_readmes_test_command():
    command = blocks(ROOT / "README.md", "sh")[0].splitlines()[-1]
    assert command.endswith("pytest")
    assert command in (ROOT / ".ci" / "run").read_text()


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for code in blocks(page, "python"):
        exec(code, {})
    assert capsys.readouterr().out


def test_the_spec_example_loads(tmp_path):
    (tmp_path / "golden.s1p").write_bytes((ROOT / "sample_data" / "dipole.s1p").read_bytes())
    (tmp_path / "a.toml").write_text(blocks(ROOT / "docs" / "checks.md", "toml")[0])
    assert len(antq.load_spec(tmp_path / "a.toml")) == 3


def test_links_lead_somewhere():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert {link.resolve() for link in links} >= set(PAGES[1:])
    assert [link for link in links if not link.exists()] == []
