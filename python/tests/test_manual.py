import re

import pytest
from conftest import ROOT, random_problem


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/iterative.md", "docs/response.md", "docs/pyscf.md"]
)
def test_the_examples_run(page, monkeypatch, tmp_path):
    (tmp_path / "testing-data").symlink_to(ROOT / "testing-data")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    names = dict(zip("ab", random_problem(5))) if page == "README.md" else {}
    for example in examples:
        exec(example, names)  # noqa: S102
