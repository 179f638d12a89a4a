"""The coefficients, laid out for the search: a row for each site."""

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.model.coefficients import Coefficients


class Menu:
    """Option tables have column 0 for "closed", then the site's sizes in order.

    Lane tables have a column for each customer: the markets, and then the store markets.
    """

    def __init__(self, model: Coefficients) -> None:
        column = np.arange(len(model.site)) - np.searchsorted(model.site, model.site) + 1
        self.option = np.full((len(model.must_open), column.max(initial=1) + 1), -1)
        self.option[model.site, column] = np.arange(len(model.site))
        exists = self.option >= 0
        self.room = np.where(exists, model.room[self.option], 0.0)
        self.value = np.where(exists, model.option_value[self.option], 0.0)
        self.supplies_stores = exists & model.supplies_stores[self.option]
        self.allowed = exists
        self.allowed[:, 0] = ~model.must_open
        self.markets = len(model.orders)
        self.lane_value = np.vstack([model.market_value, model.store_value]).T.copy()
        self.lane_orders = np.vstack([model.orders, np.zeros(model.store_value.shape)]).T.copy()
        self.stride = self._strides()

        worst = np.where(np.isfinite(self.lane_value), self.lane_value, np.inf).min(axis=0)
        worst = worst[np.isfinite(worst)]
        # The order of magnitude of the money at stake.
        self.scale = float(np.abs(worst).sum() + np.abs(self.value).max()) + 1
        # Every plan is worth more than this, so a bound below it proves that there is none.
        self.floor = float(worst.sum() + self.value.min(axis=1).sum()) - 1e-3 * self.scale

    def network(self, columns: Ints) -> tuple[int, ...]:
        """The options that one column for each site stands for."""
        sites = np.flatnonzero(columns)
        return tuple(self.option[sites, columns[sites]].tolist())

    def columns(self, network: tuple[int, ...]) -> Ints:
        columns: Ints = np.isin(self.option, network).argmax(axis=1)
        return columns

    def first_fees(self) -> Floats:
        """What each customer is worth after paying for capacity at each site's cheapest rate."""
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.where(self.room > 0, -self.value / self.room, np.inf).min(axis=1)
        can_open = np.isfinite(rate)
        net = self.lane_value[can_open] - np.maximum(rate[can_open], 0)[:, None] * self.lane_orders[can_open]
        fees: Floats = net.max(axis=0, initial=-np.inf)
        return np.where(np.isfinite(fees), fees, 0.0)

    def _strides(self) -> Floats:
        """How far each fee should move in one step. Markets differ in size a thousandfold."""
        usable = np.isfinite(self.lane_value)
        count = np.maximum(usable.sum(axis=0), 1)
        value = np.where(usable, self.lane_value, 0.0)
        spread = (np.abs(value - value.sum(axis=0) / count) * usable).sum(axis=0) / count
        orders = self.lane_orders.max(axis=0)
        stride: Floats = (spread / (spread.mean() or 1) + orders / (orders.mean() or 1)) / 2 + 1e-3
        # A store's fee may have to pay for a larger size, which is far more than its pallets cost.
        stride[self.markets :] = 3 * np.maximum(stride[self.markets :], 0.3)
        return stride
