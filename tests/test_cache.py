"""Where the cache is, and that it never gives the machine code of another source."""

import os

import pooch
import pytest
from small_cases import python

from wakecfd._folders import cache_folder
from wakecfd._jit import HOOKS

KERNEL = """
from wakecfd._jit import kernel
@kernel
def scaled(x):
    return x * {}
print(scaled(1.0))
"""


@pytest.mark.parametrize(("name", "folder"), [("WAKECFD_CACHE", "c"), ("XDG_CACHE_HOME", "c/wakecfd")])
def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch, name, folder):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WAKECFD_CACHE")
    for variable, value in {"HOME": tmp_path / "home", "USERPROFILE": tmp_path / "home", name: "~/c"}.items():
        monkeypatch.setenv(variable, str(value))
    assert cache_folder() == pooch.utils.cache_location(cache_folder()) == tmp_path / "home" / folder
    assert not (tmp_path / "~").exists()


@pytest.mark.skipif(HOOKS is None or os.name != "posix", reason="needs the hooks, and a limit on the size of files")
def test_a_full_disk_leaves_no_stale_kernel(tmp_path):
    def run(factor=None, **options):
        if factor:
            (tmp_path / "k.py").write_text(KERNEL.format(factor))
        return float(python(tmp_path / "k.py", env={"NUMBA_CACHE_DIR": tmp_path / "cache"}, **options).stdout)

    def with_room_for_the_index_alone():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert run(2.0) == 2
    index, code = (next(tmp_path.rglob(pattern)) for pattern in ("*.nbi", "*.nbc"))
    room, old_index, old_code = index.stat().st_size + 100, index.read_bytes(), code.read_bytes()
    assert run(30.0, preexec_fn=with_room_for_the_index_alone) == 30
    assert index.read_bytes() != old_index and code.read_bytes() == old_code
    assert run() == 30
