"""The keywords that say how a search runs, and its progress bar."""

import re
import sys
import time
from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from ._native import Settings
from .errors import InputError

_DELAY = 1.0
"""The seconds before a bar shows."""
_LONGEST_SHOWN = 1e15


class Running(TypedDict, total=False):
    """How a search runs. None of these changes an answer."""

    algorithm: str
    partition: Literal["adaptive", "polynomial"]
    threads: int | None
    seed: int
    memory: int | str | None
    simd: bool
    block_size: int | None
    progress: bool | None


class _Bar:
    def __init__(self, is_wanted: bool | None) -> None:
        if is_wanted is None:
            is_wanted = "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + _DELAY if is_wanted else float("inf")
        self._shown: Any = None

    def update(self, done: int, total: int, seconds_left: float | None) -> None:
        if total == 0 or time.monotonic() < self._due:
            return
        if self._shown is None:
            from tqdm import tqdm

            layout = "{percentage:3.0f}%|{bar}| {elapsed}{postfix}"
            self._shown = tqdm(
                total=total, initial=done, leave=False, bar_format=layout, miniters=0
            )
        self._shown.total = total
        if seconds_left is not None:
            left = self._shown.format_interval(min(seconds_left, _LONGEST_SHOWN))
            self._shown.set_postfix_str(f"about {left} left", refresh=False)
        self._shown.update(done - self._shown.n)

    def close(self) -> None:
        if self._shown is not None:
            self._shown.close()
            self._shown = None


def _bytes(memory: int | str | None) -> int | None:
    if not isinstance(memory, str):
        return memory
    size = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([KMGT]?)(?:I?B)?\s*", memory.upper())
    if size is None:
        raise InputError(f"memory is a number of bytes or a size such as 256M, not {memory!r}")
    return int(float(size[1]) * 1024 ** "_KMGT".index(size[2] or "_"))


def settings(keywords: Mapping[str, Any], count_sign_tests: bool = False) -> Settings:
    """Checks keywords that must all be of ``Running``."""
    for name in keywords:
        if name not in Running.__annotations__:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
    partition, seed = keywords.get("partition", "adaptive"), keywords.get("seed", 0)
    if partition not in ("adaptive", "polynomial"):
        raise InputError(f"the partition is adaptive or polynomial, not {partition!r}")
    memory, threads, block = (
        _bytes(keywords.get("memory")),
        keywords.get("threads"),
        keywords.get("block_size"),
    )
    for name, value, least, most in [
        ("memory", memory, 1, 2**64 - 1),
        ("threads", threads, 1, 4096),
        ("seed", seed, 0, 2**64 - 1),
        ("block_size", block, 1, 2**32 - 1),
    ]:
        if value is not None and not least <= value <= most:
            raise InputError(f"{name} is from {least} to {most}, not {value}")
    algorithm, simd, bar = (
        keywords.get("algorithm", "auto"),
        keywords.get("simd", True),
        _Bar(keywords.get("progress")),
    )
    return Settings(
        algorithm,
        partition == "polynomial",
        seed,
        memory,
        simd,
        count_sign_tests,
        block,
        threads or 0,
        bar,
    )


def question(**flags: bool) -> str:
    """The name of the one flag that is set, or else ``list``."""
    chosen = [name for name, is_set in flags.items() if is_set]
    if len(chosen) > 1:
        raise InputError(f"ask for one of {' and '.join(chosen)}")
    return chosen[0] if chosen else "list"
