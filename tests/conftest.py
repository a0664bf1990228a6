import os
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from wakecfd._errors import InputError

_PHASES = (Phase.explicit, Phase.generate)  # shrinking a failure that needs a solver takes minutes
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=30, phases=_PHASES)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def external():
    """The folder of other people's files, which the project does not ship."""
    folder = Path(os.environ.get("WAKECFD_DATA", ROOT.parent / "shared" / "external"))
    if not folder.is_dir():
        pytest.skip(f"no third-party data in {folder}; set WAKECFD_DATA")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep calibrations out of the user's cache folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WAKECFD_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file of the test's own."""

    def write(content, name="file.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def refusal():
    """The InputError that a call raises. It must offer a remedy."""

    def refusal(function, *arguments):
        with pytest.raises(InputError) as caught:
            function(*arguments)
        assert caught.value.remedy
        return caught.value

    return refusal
