"""What Shift-Tab shows for a public name: each parameter, the result, and an example that runs."""

import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import pytest

from ecgkit.pipelines import registry

ROOT = Path(__file__).resolve().parents[1]
LONGEST_SIGNATURE = 600  # Characters. A tooltip shows it before the docstring, so it must be short.


def public_names():
    found = {}
    for path in sorted(ROOT.glob("ecgkit/**/*.py")):
        if re.search(r"^__all__", path.read_text(encoding="utf-8"), re.M):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            module = import_module(name)
            for thing in filter(callable, (getattr(module, one) for one in module.__all__)):
                if not thing.__module__.startswith("ecgkit._compat"):  # Names of earlier releases.
                    found[f"{thing.__module__}.{thing.__name__}"] = thing
    return found


NAMES = public_names()


def entries(thing, *sections):
    """The names that these sections describe. Each description is indented under its name."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""), flags=re.M)
    by_title = dict(zip(parts[1::2], parts[2::2], strict=True))
    text = "\n".join(by_title.get(title, "") for title in sections)
    heads = re.findall(r"^(\S.*)\n +\S", text, re.M)
    return {name.strip("\\* ") for head in heads for name in head.split(" : ")[0].split(",")}


@pytest.mark.parametrize("name", NAMES)
def test_each_parameter_and_the_result_are_described(name):
    thing = NAMES[name]
    if inspect.isclass(thing) and issubclass(thing, Exception):
        assert thing.__doc__
        return
    signature = inspect.signature(thing)
    assert len(str(signature)) <= max(LONGEST_SIGNATURE, 30 * len(signature.parameters))
    if inspect.isclass(thing):
        assert set(signature.parameters) <= entries(thing, "Parameters", "Attributes")
    else:
        assert entries(thing, "Parameters") == set(signature.parameters)
        if signature.return_annotation not in (None, "None"):
            assert entries(thing, "Returns", "Yields")


@pytest.mark.slow
@pytest.mark.usefixtures("own_systems")
@pytest.mark.parametrize("name", NAMES)
def test_the_example_runs_as_it_stands(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # It starts with no names, as a student's new notebook does.
    test = doctest.DocTestParser().get_doctest(NAMES[name].__doc__ or "", {}, name, None, 0)
    assert any(NAMES[name].__name__ in example.source for example in test.examples)
    assert not any(doctest.SKIP in example.options for example in test.examples)
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    with patch.dict(registry.FEATURES), patch.dict(registry.MODELS):  # Two examples add to them.
        assert not runner.run(test, out=report.append).failed, "".join(report)
