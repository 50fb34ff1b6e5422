"""Reading and writing a user's files, with errors that name the cause."""

import os
import secrets
from pathlib import Path

from fishmodels._errors import InputError

LARGEST_FILE = 200 * 2**20


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > LARGEST_FILE
            data = b"" if too_large else file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {_cause(error)}.") from None
    if too_large or len(data) > LARGEST_FILE:
        raise InputError(f"{path} is larger than the limit of {LARGEST_FILE // 2**20} MB.")
    return data


def write_file(path: Path, data: bytes) -> None:
    """Replace the file whole, or leave what was there."""
    partial = path.parent / f".{secrets.token_hex(8)}.partial"
    try:
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be written: {_cause(error)}.") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
