"""Where the examples are, inside a wheel or beside a checkout's package, and where the cache is."""

import os
import tempfile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

CASES = _ROOT / "cases"
STUDIES = _ROOT / "validation" / "studies"
REFERENCE = _ROOT / "validation" / "reference"


def cache_folder() -> Path | None:
    """The first writable one of WAKECFD_CACHE, the user's cache folder and a private temporary folder."""
    home = _setting("XDG_CACHE_HOME", "~/.cache")
    for folder in (_setting("WAKECFD_CACHE"), Path(home, "wakecfd") if Path(home).is_absolute() else None):
        if folder and _writable(Path(folder)):
            return Path(folder)
    user = os.getuid() if hasattr(os, "getuid") else None
    try:
        temporary = Path(tempfile.gettempdir(), f"wakecfd-{user}")
    except OSError:
        return None
    # Compiled code is loaded from here, so a folder that someone else made will not do.
    return temporary if _writable(temporary) and user in (None, temporary.lstat().st_uid) else None


def _setting(name: str, default: str = "") -> str:
    """A folder from the environment, where a job script or a .env file may have left its tilde as it was written."""
    return os.path.expanduser(os.environ.get(name) or default)  # noqa: PTH111 (Path's version raises)


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
