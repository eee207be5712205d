from pathlib import Path

import pytest

from supershell import InputError, Model
from supershell.files.models import read_model


@pytest.fixture
def read(tmp_path):
    """Read a model from a text, or from bytes, saved under the given suffix."""

    def read(content, suffix=".csv"):
        path = tmp_path / f"model{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_model(path)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a text is refused. It always starts with the file's name."""

    def refusal(content, suffix=".csv"):
        with pytest.raises(InputError) as caught:
            read(content, suffix)
        assert f"model{suffix}: " in str(caught.value)
        return str(caught.value)

    return refusal


@pytest.fixture
def small():
    """The model that the short texts in these tests spell out."""
    interaction = [[23.5, 19.25, 18.0], [19.25, 22.0, 21.5], [18.0, 21.5, 20.75]]
    return Model([2, 2, 4], [-215.5, -175.25, -170.0], interaction, ["3s1/2", "3p1/2", "3p3/2"])


@pytest.fixture
def data():
    return Path(__file__).parents[1] / "data"
