"""A command deletes or replaces only files that it wrote.

Each folder that we write to has a list of the SHA-256 of what we put there. A file is ours while it
is on that list: a user's file of the same name is not, nor one of ours that they have edited, nor a
symbolic link. Whatever writes under a name of its own choosing goes through `OwnFiles`; whatever
writes under a name that the user gave goes through `named_output`.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fracture.core import atomic, signatures
from fracture.core.errors import InputError

LIST = ".fcg3d-files"


class OwnFiles:
    """The files that fcg3d wrote directly in one folder."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self._list = self.folder / LIST

    def owns(self, name: str) -> bool:
        file = self.folder / name
        if file.is_symlink() or not file.is_file():
            return False
        if not self._list.is_file():
            return signatures.is_unlisted_output(file)
        return _entry(file, name) in self._list.read_bytes()

    def check_free(self, *names: str) -> None:
        """Refuse if writing these files would replace one that is not ours. Changes nothing."""
        for name in names:
            if os.path.lexists(self.folder / name) and not self.owns(name):
                raise in_the_way(self.folder / name)

    def remove(self, *names: str) -> None:
        """Delete those of the files that are ours, and leave the others."""
        if self.folder.is_dir():
            self._start_list()
        for name in filter(self.owns, names):
            (self.folder / name).unlink(missing_ok=True)

    @contextmanager
    def replacing(self, name: str) -> Iterator[Path]:
        """As `atomic.replacing`, but only in place of a file of ours."""
        with atomic.replacing(self.folder / name) as scratch:
            yield scratch
            self.check_free(name)
            self.enter(scratch, name)

    def write(self, name: str, content: str | bytes) -> None:
        with self.replacing(name) as scratch:
            if isinstance(content, str):
                scratch.write_text(content, encoding="utf-8")
            else:
                scratch.write_bytes(content)

    def enter(self, scratch: Path, name: str) -> None:
        """List a file before it takes its name, so that no crash can leave it unlisted."""
        self._start_list()
        with self._list.open("ab") as entries:
            entries.write(_entry(scratch, name))
            entries.flush()
            os.fsync(entries.fileno())

    def _start_list(self) -> None:
        """A folder without a list, as version 0.1.0 left it, gets one of what is recognised."""
        if self._list.is_symlink() or self._list.is_dir():
            raise in_the_way(self._list)
        if not self._list.exists():
            ours = [file for file in sorted(self.folder.iterdir()) if self.owns(file.name)]
            with atomic.replacing(self._list) as scratch:
                scratch.write_bytes(b"".join(_entry(file, file.name) for file in ours))


def _entry(file: Path, name: str) -> bytes:
    """A line of the list. Line ends are left out of the hash, since version control alters them."""
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while block := stream.read(2**20):
            digest.update(block.replace(b"\r", b""))
    return os.fsencode(f"{digest.hexdigest()}  {name}\n")


def in_the_way(path: Path) -> InputError:
    cause = "a symbolic link" if path.is_symlink() else "not as fcg3d wrote it"
    return InputError(
        f"{path} is in the way, and is {cause}. fcg3d replaces only its own files, even with "
        "--overwrite. Move or rename it, or write somewhere else."
    )


def check_holds_none(folder: Path, **kinds: str) -> None:
    """Refuse a folder of other results. Each is given as its record's stem and the words for it."""
    for stem, kind in kinds.items():
        if signatures.is_record(folder / f"{stem}.json"):
            raise InputError(f"out = {folder}: it holds {kind}. Choose another folder.")


def check_named_output(
    key: str, path: Path, inputs: Iterable[Path | None] = (), contents: Iterable[bytes] = ()
) -> None:
    """Refuse an output that is a device, or an input: known by its path, or by its contents."""
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{key} {path}: this is a folder or a device. Name an ordinary file.")
    size = path.stat().st_size
    if any(file and file.exists() and path.samefile(file) for file in inputs) or any(
        len(content) == size and content == path.read_bytes() for content in contents
    ):
        raise InputError(f"{key} {path}: this file is an input, and would be lost. Name another.")


@contextmanager
def named_output(path: Path) -> Iterator[Path]:
    """As `atomic.replacing`, for a file that the user named. Among stored results, it is listed."""
    with atomic.replacing(path) as scratch:
        yield scratch
        if (path.parent / LIST).is_file() or signatures.holds_results(path.parent):
            OwnFiles(path.parent).enter(scratch, path.name)
