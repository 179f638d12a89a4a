"""Gathers every problem and warning of one reading."""

from dataclasses import dataclass, field

from omniloc.messages.problems import InputError, Problem

MAX_LISTED = 200


@dataclass
class Log:
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unlisted: int = 0

    @property
    def is_full(self) -> bool:
        return len(self.problems) >= MAX_LISTED

    def refuse(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        if self.is_full:
            self.unlisted += 1
        else:
            self.problems.append(Problem(message, sheet, cell))

    def warn(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        if len(self.warnings) < MAX_LISTED:
            self.warnings.append(Problem(message, sheet, cell))

    def raise_problems(self) -> None:
        if self.problems:
            more = [Problem(f"There are {self.unlisted:,} more problems. Correct these first.")]
            raise InputError(self.problems + more * bool(self.unlisted))
