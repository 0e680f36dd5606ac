"""A text that is written as TOML reads back unchanged."""

import tomllib

import pytest

from selector.files.formats.toml_json import toml_text


@pytest.mark.parametrize("text", ["a" * 30 + "\n" + "b" * 30, "\n" + "a" * 49 + "\n\n  b\r\n", "a" * 50 + "\n b"])
def test_a_long_text_keeps_its_line_breaks(text):
    assert tomllib.loads(toml_text({"name": text}, {})) == {"name": text}
