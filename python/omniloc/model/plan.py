"""A plan: the decisions alone, with no prices."""

from dataclasses import dataclass

# The open sites as (name, capacity), in the order of the Warehouses sheet.
Network = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Plan:
    """`served_by` names a warehouse for each market, and `supplied_by` for each store market."""

    network: Network
    served_by: tuple[str, ...]
    supplied_by: tuple[str, ...] = ()
