"""A plan: the decisions alone, with no prices."""

from dataclasses import dataclass

# The open sites as (name, capacity), in the order of the Warehouses sheet.
Network = tuple[tuple[str, float], ...]
# The warehouses that share one market, as (name, portion).
Portions = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Plan:
    """The last year, or with no `earlier` years every year.

    `served_by` names a warehouse for each market, and `supplied_by` for each store market. A market in
    `splits` is shared as given there, and `served_by` names the warehouse with the largest portion.
    """

    network: Network
    served_by: tuple[str, ...]
    supplied_by: tuple[str, ...] = ()
    splits: tuple[tuple[str, Portions], ...] = ()
    earlier: tuple["Plan", ...] = ()

    @property
    def years(self) -> tuple["Plan", ...]:
        return (*self.earlier, self)
