"""Calls the engine's library. ctypes releases the GIL for each call."""

import ctypes
import json
import os
from pathlib import Path
from typing import Any

from ._types import LastmileError

_FOLDER = Path(__file__).parent
_library = ctypes.CDLL(str(_FOLDER / "liblastmile.so"))
for _name in ("LastmileRepair", "LastmileListLanguages", "LastmileCheck", "LastmileCalculateFile"):
    getattr(_library, _name).restype = ctypes.c_void_p
_library.LastmileStart(os.fsencode(_FOLDER))


def call(function: str, *arguments: bytes) -> Any:
    """Gives the function's JSON answer, or raises its error."""
    if any(b"\0" in argument for argument in arguments):
        raise ValueError("a path cannot hold a null character")
    address = getattr(_library, function)(*arguments)
    try:
        answer = json.loads(ctypes.string_at(address))
    finally:
        _library.LastmileFree(ctypes.c_void_p(address))
    if "error" in answer:
        raise LastmileError(answer["error"]["message"], answer["error"]["code"])
    return answer


def run(words: list[str]) -> int:
    array = (ctypes.c_char_p * (len(words) + 1))(*map(os.fsencode, words), None)
    return int(_library.LastmileMain(len(words), array))
