from pathlib import Path
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import claims

CLAIM = (
    'def it_is_large(x, shown):\n    """x is larger than what is shown"""\n    assert x > shown\n'
)


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(claims, "claims_file", lambda lesson: tmp_path / "claims.py")
    (tmp_path / "claims.py").write_text(CLAIM)
    return tmp_path / "claims.py"


def test_a_claim_runs_where_its_words_stand(path):
    words = new_markdown_cell("So x is **larger**\nthan what is shown.")
    cells = [new_code_cell(), new_code_cell(), words, new_code_cell()]
    assert {at: list(one) for at, one in claims.placed_claims(Path(), cells).items()} == {
        2: ["it_is_large"]
    }


def test_reworded_prose_is_noticed(path):
    with pytest.raises(LookupError, match="0 cells"):
        claims.placed_claims(Path(), [new_markdown_cell("x is smaller.")])


def test_a_false_claim_fails(path):
    shell = SimpleNamespace(displayhook=SimpleNamespace(_=5))
    claims.judge(str(path), "it_is_large", {"x": 6, "get_ipython": lambda: shell})
    with pytest.raises(AssertionError):
        claims.judge(str(path), "it_is_large", {"x": 4, "get_ipython": lambda: shell})
