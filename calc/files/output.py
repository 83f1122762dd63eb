"""Replaces output files whole, and all together or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from calc.files.sources import source_at
from calc.files.stopping import tidy_stop
from calc.problems import Place, refusal, shown

_Content = bytes | Iterable[bytes]


def write_files(files: Mapping[Path, _Content]) -> None:
    """Writes outputs, unless one of them would take the place of a file that was read as input."""
    for path in files:
        with _writing(path):
            # Resolved, since `new/../p.csv` leads somewhere only once its folder is made.
            if source := source_at(Path(os.path.realpath(path))):
                raise refusal("output_is_input", Place(shown(path)), source=shown(source))
    replace_files(files)


def replace_files(files: Mapping[Path, _Content]) -> None:
    """Writes every file beside its target first, and puts the old ones back if one can't be replaced."""
    with tidy_stop(), ExitStack() as temporary:
        drafts = {path: temporary.enter_context(_beside(path)) for path in files}
        for path, draft in drafts.items():
            with _writing(path):
                _write(draft, files[path], like=path)
        with ExitStack() as undo:
            for path, draft in drafts.items():
                with _writing(path):
                    if len(files) > 1:
                        backup = temporary.enter_context(_beside(path))
                        with suppress(FileNotFoundError):
                            shutil.copy2(path, backup, follow_symlinks=False)
                        undo.callback(_put_back, path, draft, backup)
                    draft.replace(path)
            undo.pop_all()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise refusal("file_is_locked", Place(shown(path))) from None
    except OSError as error:
        raise refusal("cannot_write", Place(shown(path)), reason=error.strerror or error) from None


@contextmanager
def _beside(path: Path) -> Iterator[Path]:
    """A name for a temporary file in the same folder, where renaming is atomic."""
    temporary = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        yield temporary
    finally:
        with suppress(OSError):
            if os.name == "nt":  # which won't delete a read-only file
                temporary.chmod(0o600)
            temporary.unlink()


def _write(draft: Path, data: _Content, like: Path) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as file:
        _copy_access(like, draft)
        file.writelines([data] if isinstance(data, bytes) else data)
        file.flush()
        os.fsync(file.fileno())


def _copy_access(old: Path, new: Path) -> None:
    """Gives the new file the old one's group and mode, as far as the file system allows."""
    with suppress(OSError):
        if hasattr(os, "chown"):
            os.chown(new, -1, old.stat().st_gid)
    with suppress(OSError):
        shutil.copymode(old, new)


def _put_back(path: Path, draft: Path, backup: Path) -> None:
    if draft.exists():  # so it never took the old file's place
        return
    with suppress(OSError):
        if os.path.lexists(backup):
            backup.replace(path)
        else:
            path.unlink()
