"""Runs a long study beside the server, and streams its progress. Dropping the request cancels it."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable

from calc.engine.records import Record
from calc.problems import CalcError
from calc.sweeps.sweep import Progress

_PULSE = 0.15  # seconds


class _CancelledError(Exception):
    """Unwinds a study that nobody waits for."""


class Watched:
    """One study. Its stream has a line of JSON for each `progress`, then a `result` or `refused`."""

    def __init__(self, study: Callable[[Progress], Record], language: str) -> None:
        self._study, self._language = study, language
        self._share, self._is_dropped = 0.0, False

    async def lines(self) -> AsyncIterator[str]:
        """Starts the study, and yields the stream."""
        running = asyncio.ensure_future(asyncio.to_thread(self._run))
        try:
            while not running.done():
                yield json.dumps({"progress": self._share}) + "\n"
                await asyncio.wait([running], timeout=_PULSE)
            yield json.dumps(running.result()) + "\n"
        finally:
            self._is_dropped = True

    def _run(self) -> Record:
        try:
            return {"result": self._study(self._report)}
        except _CancelledError:
            return {}
        except CalcError as error:
            error.language = self._language
            return {"refused": str(error).replace("--least ", "")}

    def _report(self, done: int, size: int) -> None:
        if self._is_dropped:
            raise _CancelledError
        self._share = done / size
