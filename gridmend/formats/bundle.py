"""The files that make up one input. Readers can reach these and no others."""

import io
import os
import posixpath
import secrets
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from gridmend.errors import InputError
from gridmend.limits import MOST_FILES, MOST_UNPACKED_BYTES, MOST_UPLOAD_BYTES, check_size

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


@dataclass(frozen=True)
class File:
    name: str
    """Its path inside the bundle, with forward slashes."""
    size: int
    load: Callable[[], bytes]

    @property
    def suffix(self) -> str:
        return posixpath.splitext(self.name)[1].lower()

    @property
    def stem(self) -> str:
        return posixpath.splitext(posixpath.basename(self.name))[0]

    def read(self) -> bytes:
        check_size(self.name, self.size, MOST_UNPACKED_BYTES)
        try:
            return self.load()
        except ZIP_FAULTS as error:
            cause = getattr(error, "strerror", None) or "it is damaged or has a password"
            raise InputError(f"{self.name}: cannot be read: {cause}.") from None


def file_at(path: str | Path) -> File:
    try:
        size = Path(path).stat().st_size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    return File(str(path), size, Path(path).read_bytes)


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
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def files_in_memory(contents: Mapping[str, bytes]) -> list[File]:
    check_size("The upload", sum(map(len, contents.values())), MOST_UPLOAD_BYTES)
    return [File(_inside(name), len(data), partial(bytes, data)) for name, data in contents.items()]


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
                folders.append(path)
            elif entry.is_file() and (not entry.is_symlink() or root in path.resolve().parents):
                yield File(path.relative_to(root).as_posix(), entry.stat().st_size, path.read_bytes)


def unpacked(files: list[File]) -> list[File]:
    """With each zip replaced by its members, which are read from memory and never written out."""
    members = [member for file in files if file.suffix == ".zip" for member in _members(file)]
    check_size("The upload", sum(m.size for m in members), MOST_UNPACKED_BYTES, " unpacked")
    found = [file for file in files if file.suffix != ".zip"] + members
    _check_count("The upload", len(found))
    return [file for file in found if not any(map(_is_clutter, file.name.split("/")))]


def open_zip(name: str, content: bytes) -> zipfile.ZipFile:
    """A member is never read past its declared size, so checking those is enough."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ZIP_FAULTS:
        raise InputError(f"{name}: the file is damaged, or is not what its name says.") from None
    members = archive.infolist()
    _check_count(name, len(members))
    check_size(name, sum(member.file_size for member in members), MOST_UNPACKED_BYTES, " unpacked")
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(f"{name}: only ordinary (deflate) zip compression is read.")
    return archive


def _members(file: File) -> Iterator[File]:
    archive = open_zip(file.name, file.read())

    def load(member: zipfile.ZipInfo) -> bytes:
        with archive.open(member) as stream:
            return stream.read(member.file_size)

    for member in archive.infolist():
        if not member.is_dir():
            yield File(_inside(member.filename), member.file_size, partial(load, member))


def _inside(name: str) -> str:
    return posixpath.normpath("/" + name.replace("\\", "/").lstrip("/")).lstrip("/")


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def _check_count(name: str, count: int) -> None:
    if count > MOST_FILES:
        raise InputError(f"{name} holds more than {MOST_FILES:,} files, which is the limit.")
