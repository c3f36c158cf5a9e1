"""The data folder belongs to one controller at a time."""

import errno
import fcntl
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from pumphouse.plant.errors import InputError

DISK_FAILURES = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO)

log = logging.getLogger(__name__)


@contextmanager
def claim_folder(folder: Path) -> Iterator[None]:
    """The lock is on the folder itself: it needs no disk space, and ends however the process does."""
    with ExitStack() as stack:
        if (descriptor := _open(folder)) is not None:
            stack.callback(os.close, descriptor)
            _lock(descriptor, folder)
        yield


def _open(folder: Path) -> int | None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    except OSError as error:
        if error.errno not in DISK_FAILURES:
            cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(
                f"{folder}: cannot keep data there ({cause}); give another with --data"
            ) from None
        log.error("%s: cannot open the data folder (%s); control goes on", folder, error.strerror)
        return None


def _lock(descriptor: int, folder: Path) -> None:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(
            f"{folder}: another controller is using this data folder; stop it, or give another with --data"
        ) from None
    except OSError as error:
        log.warning("%s: cannot lock the data folder (%s); control goes on", folder, error.strerror)
