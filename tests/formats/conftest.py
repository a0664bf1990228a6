import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture
def edited(samples, tmp_path):
    """Replace some text in one file of a copy of the samples, and return that file."""
    folder = shutil.copytree(samples, tmp_path / "samples")

    def edited(name, old, new):
        text = (folder / name).read_text()
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1))
        return folder / name

    return edited
