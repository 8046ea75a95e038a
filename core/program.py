"""Another program, run without a shell. It ends when we say so, and so does all that it starts."""

import os
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import IO, Final, cast
from uuid import uuid4

from .process import ONE_CORE, OWN_GROUP, Group

# A process that leaves its group still has this in its environment.
_MARK: Final = "DFJSP_RUN"
_TAIL_BYTES: Final = 2000
_LONGEST_LINE: Final = 300


class Program(Group):
    """It reads nothing, and what it prints goes to our standard error."""

    def __init__(self, words: Sequence[str], folder: Path) -> None:
        self._mark, self._tail = uuid4().hex, b""
        child = subprocess.Popen(
            words,
            cwd=folder,
            env={**ONE_CORE, **os.environ, _MARK: self._mark},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            **OWN_GROUP,
        )
        super().__init__(child)
        self._echo = Thread(target=self._pass_on, daemon=True)
        self._echo.start()

    @property
    def last_words(self) -> str:
        """The last line that it has printed."""
        lines = self._tail.decode(errors="replace").strip().splitlines()
        return " ".join(lines[-1].split())[:_LONGEST_LINE] if lines else ""

    def status(self, within: float) -> int | None:
        """Its exit status, or None if it still runs after that many seconds."""
        with suppress(subprocess.TimeoutExpired):
            return self._child.wait(within)
        return None

    def close(self) -> None:
        """Kill its group, and then whatever has left that."""
        super().close()
        while self._kill_marked():
            pass
        self._echo.join(1)

    def _kill_marked(self) -> bool:
        import psutil

        found = False
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                if process.environ().get(_MARK) == self._mark:
                    process.kill()
                    found = True
        return found

    def _pass_on(self) -> None:
        with cast(IO[bytes], self._child.stdout) as output:
            while chunk := output.read(1 << 16):
                self._tail = (self._tail + chunk)[-_TAIL_BYTES:]
                with suppress(OSError):
                    os.write(2, chunk)
