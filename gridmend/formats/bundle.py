"""The files that make up one input. Readers can reach these and no others."""

import io
import os
import posixpath
import secrets
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import IO

from gridmend.basics.errors import InputError
from gridmend.basics.limits import MOST_FILES, MOST_UPLOAD_BYTES, check_size, check_unpacked_size
from gridmend.formats.tally import Count

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)
ZIP_ENTRY = b"PK\x01\x02"
CHUNK_BYTES = 1 << 20
CLUTTER = {"__macosx", "thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class File:
    name: str
    """Its path inside the bundle, with forward slashes, or its path on disk as it was given."""
    size: int
    open: Callable[[], IO[bytes]]

    @cached_property
    def suffix(self) -> str:
        # A Windows path takes both kinds of slash.
        return PureWindowsPath(self.name).suffix.lower()

    @cached_property
    def stem(self) -> str:
        return PureWindowsPath(self.name).stem

    def start(self) -> bytes:
        """Enough to tell what kind of file it is."""
        with self._opened() as stream:
            return stream.read(1000)

    def read(self, lines: Count | None = None) -> bytes:
        """Given a count of `lines`, it stops unpacking as soon as there are too many."""
        content = io.BytesIO()
        with self._opened() as stream:
            while chunk := stream.read(CHUNK_BYTES):
                content.write(chunk)
                # A device or a pipe has no size beforehand.
                check_unpacked_size(self.name, content.tell(), " or more")
                if lines:
                    lines.add(self.name, max(chunk.count(b"\n"), chunk.count(b"\r")))
        return content.getvalue()

    @contextmanager
    def _opened(self) -> Iterator[IO[bytes]]:
        check_unpacked_size(self.name, self.size, "")
        try:
            with self.open() as stream:
                yield stream
        except InputError:
            raise
        except ZIP_FAULTS as error:
            cause = getattr(error, "strerror", None) or "it is damaged or has a password"
            raise InputError(f"{self.name}: cannot be read: {cause}.") from None


def file_at(path: str | Path) -> File:
    try:
        size = Path(path).stat().st_size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    if Path(path).is_file():
        return File(str(path), size, partial(_on_disk, path))
    # A pipe can be read only once.
    content = File(str(path), size, partial(_on_disk, path)).read()
    return File(str(path), len(content), partial(io.BytesIO, content))


def _on_disk(path: str | Path) -> IO[bytes]:
    return Path(path).open("rb")


def write_file(path: str | Path, content: bytes) -> None:
    """All or nothing, so that a full disk cannot ruin the file that was there."""
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)
        else:
            draft.write_bytes(content)
            draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        # Windows will not replace a file that a program has open, and says only that it is denied.
        is_held = isinstance(error, PermissionError) and error.filename2 is not None
        hint = " If another program has it open, close it there." if is_held else ""
        raise InputError(f"{path}: cannot be written: {error.strerror}.{hint}") from None


def files_in_memory(contents: Mapping[str, bytes]) -> list[File]:
    check_size("The upload", sum(map(len, contents.values())), MOST_UPLOAD_BYTES)
    return [
        File(_inside(name), len(data), partial(io.BytesIO, data)) for name, data in contents.items()
    ]


def files_under(folder: Path, whole: bool = True) -> list[File]:
    """The nearest files first. Unless the `whole` folder is the input, too many is no fault."""
    files = list(islice(_walk(folder.resolve()), MOST_FILES + 1))
    if whole:
        _check_count(str(folder), len(files))
    return files


def _walk(root: Path) -> Iterator[File]:
    folders, visited = deque([root]), 0
    while folders and (visited := visited + 1) <= MOST_FILES:
        try:
            entries = sorted(os.scandir(folders.popleft()), key=lambda entry: entry.name)
        except OSError:
            continue
        for entry in entries:
            path = Path(entry.path)
            if _is_clutter(entry.name):
                continue
            if entry.is_dir(follow_symlinks=False):
                # Windows shows a junction as a plain folder, wherever it leads.
                if root in path.resolve().parents:
                    folders.append(path)
            elif entry.is_file() and (not entry.is_symlink() or root in path.resolve().parents):
                name = path.relative_to(root).as_posix()
                yield File(name, entry.stat().st_size, partial(_on_disk, path))


def unpacked(files: list[File]) -> list[File]:
    """With each zip replaced by its members, which are read from memory and never written out."""
    members = [member for file in files if file.suffix == ".zip" for member in _members(file)]
    check_unpacked_size("The upload", sum(member.size for member in members))
    found = [file for file in files if file.suffix != ".zip"] + members
    _check_count("The upload", len(found))
    return [file for file in found if not any(map(_is_clutter, file.name.split("/")))]


def open_zip(name: str, content: bytes) -> zipfile.ZipFile:
    """A member is never read past its declared size, so checking those is enough."""
    _check_count(name, content.count(ZIP_ENTRY))  # Before its list of members is built.
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ZIP_FAULTS:
        raise InputError(f"{name}: the file is damaged, or is not what its name says.") from None
    members = archive.infolist()
    check_unpacked_size(name, sum(member.file_size for member in members))
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(f"{name}: only ordinary (deflate) zip compression is read.")
    return archive


def _members(file: File) -> Iterator[File]:
    archive = open_zip(file.name, file.read())
    for member in archive.infolist():
        # Some Windows programs write backslashes, for folders too.
        if not member.filename.endswith(("/", "\\")):
            yield File(_inside(member.filename), member.file_size, partial(archive.open, member))


def _inside(name: str) -> str:
    return posixpath.normpath("/" + name.replace("\\", "/").lstrip("/")).lstrip("/")


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.casefold() in CLUTTER


def _check_count(name: str, count: int) -> None:
    if count > MOST_FILES:
        raise InputError(f"{name} holds more than {MOST_FILES:,} files, which is the limit.")
