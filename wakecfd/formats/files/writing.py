"""Writing files under safe names, so that a kill or a full disk never leaves half of one, or half of a set."""

import hashlib
import json
import os
import re
import shutil
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from wakecfd._errors import InputError, option

_PARTIAL, _COMPLETE, _PLAN, _LOCK = ".wakecfd-partial", ".wakecfd-complete", ".plan.json", ".wakecfd-lock"
_UNSAFE = re.compile(r"[^\w.+=,()@ -]|^[. -]|[. ]$")
_DEVICE = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)", re.IGNORECASE)
_MAX_BYTES = 100


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which becomes `path` once it is whole and on disk."""
    partial = path.with_name(f".{path.name}.{os.getpid()}-{os.urandom(4).hex()}.partial")
    try:
        yield partial
        _sync(partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def replacing_set(folder: Path, outdated: Sequence[str] = (), protected: Sequence[str] = ()) -> Iterator[Path]:
    """Yield an empty folder whose files then join `folder`, in place of their namesakes and the `outdated` ones.

    Nothing in `folder` is touched until every new file is whole and on disk. From then on only renames are left, and
    if those are cut short, `finish_replacing` does the rest. Writers take turns, and none replaces `protected` files.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        _move_in(folder)
        check_output_folder(folder, protected, force=False)
        partial = folder / _PARTIAL
        shutil.rmtree(partial, ignore_errors=True)
        try:
            partial.mkdir()
            yield partial
            (partial / _PLAN).write_text(json.dumps([name for name in outdated if not (partial / name).exists()]))
            for file in _files(partial):
                _sync(file)
            partial.rename(folder / _COMPLETE)
        finally:
            shutil.rmtree(partial, ignore_errors=True)
        _move_in(folder)


def finish_replacing(folder: Path) -> None:
    """Move in a complete set of files that is waiting. If that fails, the folder holds a mixture, and is refused."""
    try:
        if os.path.isdir(folder / _COMPLETE):  # noqa: PTH112 (Path's version raises)
            with locked(folder):
                _move_in(folder)
    except OSError as error:
        raise InputError(f"the last results are only partly in place: {error.strerror}", error.filename) from None


@contextmanager
def locked(folder: Path, name: str = _LOCK, waiting: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Take turns at a folder. One on a file system without locks, as some network folders are, is not guarded."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / name, fallback_to_soft=False)  # a soft lock would outlive a process that is killed
    while not lock.is_locked:
        try:
            lock.acquire(timeout=0.2)
        except Timeout:
            waiting()
        except (OSError, NotImplementedError):
            break
    try:
        yield
    finally:
        with suppress(OSError):  # filelock notices that a file it waited for is gone, and locks a new one
            (folder / name).unlink()
        lock.release()


def _move_in(folder: Path) -> None:
    if not (complete := folder / _COMPLETE).is_dir():
        return
    plan = complete / _PLAN
    outdated = [folder / name for name in json.loads(plan.read_text())] if plan.exists() else []
    moves = {folder / file.relative_to(complete): file for file in _files(complete) if file != plan}
    for target in (*outdated, *moves):
        try:
            if target in moves:
                target.parent.mkdir(exist_ok=True)
                moves[target].replace(target)
            elif target.resolve().is_relative_to(folder.resolve()):
                target.unlink(missing_ok=True)
        except PermissionError as error:  # Windows will not replace a file that Excel has open
            cause = f"{error.strerror}. If another program has this file open, close it and try again"
            raise PermissionError(error.errno, cause, str(target)) from None
    shutil.rmtree(complete)


def check_output_folder(folder: Path, products: Sequence[str], force: bool) -> None:
    """Refuse, before any work is done, a folder that cannot be written or whose `products` would be overwritten."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"{existing} is not a folder that can be written to", folder, remedy="Choose another folder.")
    for name in () if force else (*products, _COMPLETE):
        if (folder / name).exists():
            cause = f"this folder already holds {name}"
            raise InputError(cause, folder, remedy=f"Choose another, or use {option('force')}.")


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def _sync(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def file_stem(name: str) -> str:
    """A file name without extension that is safe on Linux, macOS and Windows.

    A safe name is unchanged. Any other is cleaned, and ends in `~` and a digest so that distinct names stay distinct.
    Names that differ only in letter case still meet on a file system that ignores case.
    """
    stem = _UNSAFE.sub("_", unicodedata.normalize("NFC", name))
    stem = stem.encode()[:_MAX_BYTES].decode(errors="ignore")
    if _DEVICE.match(stem):
        stem = f"_{stem}"
    if name and stem == name:
        return name
    return f"{stem or '_'}~{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:10]}"
