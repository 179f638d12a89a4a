"""What a review finds, and where."""

from typing import NamedTuple

from omniloc.model.case import Case, Flags


class Finding(NamedTuple):
    """`row` is a position in the case's own table and `field` its column, so a reader can name the cell."""

    message: str
    sheet: str
    row: int | None = None
    field: str | None = None


def lanes_have(case: Case, where: Flags) -> str:
    """The start of a sentence about these lanes."""
    i, j = divmod(int(where.argmax()), len(case.sites))
    first, many = f'"{case.sites[j].name}" to "{case.markets[i].name}"', int(where.sum())
    return f"The lane from {first} has" if many == 1 else f"{many:,} lanes, such as {first}, have"
