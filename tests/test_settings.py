import os

import pytest

from ecgkit import EcgkitError, settings


def test_size_comes_from_the_argument_then_the_environment(monkeypatch):
    monkeypatch.setenv("ECGKIT_SIZE", " ")
    assert settings.chosen_size() == "quick"
    monkeypatch.setenv("ECGKIT_SIZE", "Full")
    assert (settings.chosen_size(), settings.chosen_size("quick")) == ("full", "quick")
    monkeypatch.setenv("ECGKIT_SIZE", "huge")
    with pytest.raises(EcgkitError, match="ECGKIT_SIZE 'huge'"):
        settings.chosen_size()


@pytest.mark.parametrize(
    ("chosen", "installed", "expected"),
    [("torch", False, "torch"), ("", False, "jax"), ("", True, "tensorflow")],
)
def test_the_keras_backend_is_jax_unless_chosen(tmp_path, monkeypatch, chosen, installed, expected):
    (tmp_path / "keras.json").write_text('{"backend": "tensorflow"}')
    monkeypatch.setenv("KERAS_HOME", str(tmp_path))
    monkeypatch.setenv("KERAS_BACKEND", chosen)
    monkeypatch.setattr(settings, "find_spec", lambda name: installed)
    settings.default_keras_backend()
    assert os.environ["KERAS_BACKEND"] == expected
