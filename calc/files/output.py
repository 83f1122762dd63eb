"""Replaces output files whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from calc.problems import Place, refusal, shown


def write_files(files: Mapping[Path, bytes | Iterable[bytes]]) -> None:
    """Writes every file beside its target first, so a full disk leaves the old ones as they were."""
    drafts = {path: path.with_name(f".{secrets.token_hex(6)}.part") for path in files}
    path = Path()
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _write(draft, files[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except PermissionError:
        raise refusal("file_is_locked", Place(shown(path))) from None
    except OSError as error:
        raise refusal("cannot_write", Place(shown(path)), reason=error.strerror) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write(path: Path, data: bytes | Iterable[bytes]) -> None:
    with path.open("xb") as file:
        file.writelines([data] if isinstance(data, bytes) else data)
        file.flush()
        os.fsync(file.fileno())
