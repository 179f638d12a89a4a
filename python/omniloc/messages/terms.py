"""The words and units in which one case's results are told."""

from dataclasses import dataclass

from omniloc.messages import phrases

KM_PER_MILE = 1.609344


@dataclass(frozen=True)
class Terms:
    """They only label. A case always holds miles, and a result always holds an NPV."""

    currency: str = "$"
    distance_unit: str = "miles"
    volume_unit: str = "orders"
    is_cost: bool = False

    @property
    def measure(self) -> str:
        """What plans are judged by."""
        return "cost" if self.is_cost else "NPV"

    def figure(self, npv: float) -> float:
        """An NPV as that measure: a cost is positive."""
        return 0.0 - npv if self.is_cost else npv

    def money(self, value: float) -> str:
        return phrases.money(value, self.currency)

    def distance(self, miles: float) -> float:
        return miles * KM_PER_MILE if self.distance_unit == "km" else miles

    def volume(self, how_many: float) -> str:
        if self.volume_unit == "orders":
            return phrases.count(how_many, "order")
        return f"{how_many:,.0f} {self.volume_unit}"
