"""The map in docs/contributing.md shows the layers that import-linter enforces."""

import re
import tomllib
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]


def enforced_layers():
    """Each layer as a set of groups. Names joined by `:` may import each other, so are a group."""
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]
    (contract,) = [one for one in tools["importlinter"]["contracts"] if one["type"] == "layers"]
    return [
        {frozenset(map(as_path, re.findall(r"\w+", group))) for group in layer.split("|")}
        for layer in contract["layers"]
    ]


def as_path(name):
    return f"{name}.py" if (ROOT / "ecgkit" / f"{name}.py").is_file() else f"{name}/"


def drawn_layers():
    picture = ElementTree.parse(ROOT / "docs/images/layers.svg")
    return [
        {frozenset(name.text for name in box.findall("*[@class='name']")) for box in layer}
        for layer in picture.findall("*[@class='layer']")
    ]


def test_the_picture_names_every_layer_above_the_single_file_helpers():
    layers = enforced_layers()
    while all(name.endswith(".py") for group in layers[-1] for name in group):
        layers.pop()
    assert drawn_layers() == layers


def test_the_alt_text_names_the_same_layers_in_order():
    page = (ROOT / "docs/contributing.md").read_text("utf-8")
    (alt,) = re.findall(r"!\[[^]:]*:([^]]*)\]\(images/layers\.svg\)", page)
    *named, _helpers = (set(re.findall(r"\w+", row)) for row in alt.split(";"))
    assert named == [
        {Path(name).stem.strip("_") for group in layer for name in group}
        for layer in drawn_layers()
    ]
