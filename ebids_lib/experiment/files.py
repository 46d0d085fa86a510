"""Replacing and locking a file that other people and processes may use too.

Callers `resolve` a path once and pass the result on, so that a change of folder or of a symbolic
link in between cannot send the work to another file.
"""

import os
import re
import secrets
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from .. import checks

T = TypeVar("T")
Stamps = dict[Path, tuple[int, ...]]

RETRY_WAITS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)  # seconds; long enough for a reader to finish
_OWNER_ONLY = stat.S_IRUSR | stat.S_IWUSR
_AS_THE_UMASK_ALLOWS = 0o666
_READ_AND_WRITE_FOR_ALL = 0o666
_DRAFT = re.compile(r"\.agent-[0-9a-f]{16}\.tmp")
_ABANDONED = 3600  # seconds; no save takes this long, so an older draft's writer was killed
_ACCESS_LIST = "system.posix_acl_access"  # where Linux keeps permissions for further users
_open_in_this_tab: set[Path] = set()


def resolve(path: str | os.PathLike[str]) -> Path:
    """The file's full name, through `~` and any symbolic links. It need not exist."""
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path must be a file's name, not {type(path).__name__}")
    return Path(os.path.realpath(Path(path).expanduser()))


def read(target: Path) -> bytes:
    """The file's content. Windows refuses a reader for the moment that a save swaps the file."""
    return _patiently(target.read_bytes)


def replace(target: Path, content: bytes) -> None:
    """Write a new file beside the old, force it to disk, and only then swap it in."""
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot save {target}: there is no folder {target.parent}")
    exists = target.exists()
    if exists and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(f"cannot save {target}: it is read-only, or not a regular file")

    _remove_abandoned_drafts(target.parent)
    draft = target.with_name(f".agent-{secrets.token_hex(8)}.tmp")
    first_mode = _OWNER_ONLY if exists else _AS_THE_UMASK_ALLOWS
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, first_mode)) as file:
            if exists:
                _copy_access(target, file.fileno())
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _patiently(lambda: os.replace(draft, target))  # Windows refuses while someone reads it
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError), _opened(target.parent) as folder:  # where folders can be opened,
        os.fsync(folder)  # make the swap itself durable


def _remove_abandoned_drafts(folder: Path) -> None:
    with suppress(OSError):  # we may not be allowed to list the folder,
        for name in filter(_DRAFT.fullmatch, os.listdir(folder)):
            with suppress(OSError):  # or to remove someone else's draft
                if time.time() - (folder / name).lstat().st_mtime > _ABANDONED:
                    (folder / name).unlink()


@contextmanager
def locked(path: str | os.PathLike[str], timeout: float) -> Iterator[None]:
    """Hold the lock beside `path`. The system lets it go if this process dies."""
    target, timeout = resolve(path), checks.positive("timeout", timeout)
    target.stat()  # a missing file is refused here, and leaves no lock behind
    in_a_browser = sys.platform == "emscripten"
    with _tab_lock(target) if in_a_browser else _system_lock(target, timeout):
        yield


@contextmanager
def _system_lock(target: Path, timeout: float) -> Iterator[None]:
    from filelock import FileLock, Timeout  # slow to import

    lock_file = target.with_name(f"{target.name}.lock")
    lock = FileLock(lock_file)
    with ExitStack() as stack:
        try:
            # `timeout` is for a lock that is held. The retries are for one that we may not write
            # yet, as someone has only just made it and has still to share it.
            stack.enter_context(_patiently(lambda: lock.acquire(timeout=timeout)))
        except Timeout:
            raise TimeoutError(f"{target} is still open elsewhere, after {timeout:g} s") from None
        except PermissionError as error:
            raise PermissionError(
                f"cannot open {target}: you may not write its lock, {lock_file}. You need to be "
                "able to write in that folder. If the lock is someone else's, delete it while "
                "nobody has the file open, or have them open the file once. To share a file, use "
                "a folder without the sticky bit, and so not /tmp."
            ) from error
        _share_lock(target, lock_file)
        yield


def _share_lock(target: Path, lock_file: Path) -> None:
    """Let whoever may write the file take its lock too."""
    if sys.platform == "win32":  # there a new file takes its folder's permissions
        return
    with suppress(OSError), _opened(lock_file, os.O_NOFOLLOW) as lock:
        status = os.fstat(lock)
        if status.st_nlink > 1:  # never change another file through a link to it
            return
        is_sticky = lock_file.parent.stat().st_mode & stat.S_ISVTX
        if is_sticky and status.st_uid != target.stat().st_uid:
            # In a folder such as /tmp, a lock that we gave away would be refused to us next time.
            # So keep it, and open it to all, any of whom could have made it there in any case.
            os.fchmod(lock, _READ_AND_WRITE_FOR_ALL)
        else:
            _copy_access(target, lock, at_least=_OWNER_ONLY)


@contextmanager
def _tab_lock(target: Path) -> Iterator[None]:
    """A browser tab is one thread with no system locks, and a lock file there would outlive us."""
    if target in _open_in_this_tab:
        raise TimeoutError(f"{target} is still open elsewhere on this page")
    _open_in_this_tab.add(target)
    try:
        yield
    finally:
        _open_in_this_tab.remove(target)


def _copy_access(source: Path, descriptor: int, at_least: int = 0) -> None:
    """Give an open file the owner, group and permissions of `source`, as far as we are allowed."""
    if sys.platform in ("win32", "emscripten"):  # neither has owners or modes of this kind
        return
    old = source.stat()
    keep = -1
    with suppress(OSError):  # only to a group of our own
        os.fchown(descriptor, keep, old.st_gid)
    with suppress(OSError):  # only root may give a file away
        os.fchown(descriptor, old.st_uid, keep)
    if sys.platform == "linux":
        with suppress(OSError):  # most files have no such list
            os.setxattr(descriptor, _ACCESS_LIST, os.getxattr(source, _ACCESS_LIST))
    with suppress(PermissionError):  # some network drives have no modes
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode) | at_least)


@contextmanager
def _opened(path: Path, flags: int = 0) -> Iterator[int]:
    descriptor = os.open(path, os.O_RDONLY | flags)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _patiently(action: Callable[[], T]) -> T:
    """Do it, trying again for about two seconds if permission is refused."""
    for wait in RETRY_WAITS:
        try:
            return action()
        except PermissionError:
            time.sleep(wait)
    return action()


def stamp(path: str | os.PathLike[str]) -> Stamps:
    """By the file's place, what changes whenever it is saved. Empty if the file is missing."""
    target = resolve(path)
    try:
        status = target.stat()
    except OSError:
        return {}
    return {target: (status.st_ino, status.st_mtime_ns, status.st_size)}


def warn_if_changed(path: str | os.PathLike[str], seen: Stamps) -> None:
    """Warn if `seen` has a `stamp` of this same file, from before someone else saved it."""
    target = resolve(path)
    then, now = seen.get(target), stamp(target).get(target)
    if then and now and then != now:
        checks.warn(
            f"{path} has changed since this agent read it, and saving replaces those changes. "
            "To share a file, use `with Agent.open(path) as agent:`."
        )
