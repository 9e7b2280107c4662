"""Following a command that goes through the whole archive, one thing at a time."""

from collections.abc import Iterable
from typing import NamedTuple

from orchestrator.cli.wording import plain, say


class Outcome(NamedTuple):
    done: int
    missed: int

    @property
    def left_out(self) -> str:
        """To end a sentence about what was done."""
        return f", and left out {self.missed:,}" if self.missed else ""


def work_through(steps: Iterable[object], doing: str) -> Outcome:
    """Count the steps as they go. Each gives its problem, which is said at once, or None."""
    from rich.console import Console

    done = missed = 0
    with Console(stderr=True).status(doing) as status:
        for problem in steps:
            if problem:
                missed += 1
                say(plain(f"lipikosh: {problem}"))
            else:
                done += 1
                status.update(f"{doing}: {done:,}")
    return Outcome(done, missed)
