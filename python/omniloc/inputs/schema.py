"""The one description of the input sheets. It drives the parser, the template and the reference page."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

FORMAT_VERSION = 1
STAMP_SHEET = "omniloc"

MAX_MARKETS, MAX_SITES, MAX_PAIRS, MAX_SIZES_PER_SITE = 20_000, 1_000, 4_000_000, 50
LARGEST_NUMBER = 1e12

Kind = Literal["name", "text", "number", "whole", "share", "flag", "choice", "month", "any"]


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a parameter. `unit` also says which other units can be converted to it."""

    name: str
    kind: Kind
    note: str
    unit: str = ""
    required: bool = False
    default: str = ""
    minimum: float = 0.0
    maximum: float = LARGEST_NUMBER
    positive: bool = False
    decimals: int = 0  # shown in the template; with none, "25.000" is not taken for 25
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    synonyms: tuple[str, ...] = ()
    refers_to: str = ""  # the sheet whose names it uses
    stored_as: str = ""

    @property
    def attribute(self) -> str:
        return self.stored_as or self.name.lower().replace(" ", "_")

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole", "share")


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    note: str
    fields: tuple[Field, ...]
    max_rows: int
    required: bool = False
    synonyms: tuple[str, ...] = ()

    def __getitem__(self, attribute: str) -> Field:
        return next(column for column in self.fields if column.attribute == attribute)


_MARKET_WORDS = (
    "Market",
    "Markets",
    "MSAs",
    "MSA name",
    "Market name",
    "Metro",
    "Metro area",
    "CBSA",
    "Destination",
)
_SITE_WORDS = (
    "DC",
    "DCs",
    "Site",
    "Warehouses",
    "Warehouse name",
    "Facility",
    "Distribution center",
    "Distribution centre",
    "Origin",
)
_MSA = Field(
    "MSA", "name", "A market on the MSAs sheet.", required=True, synonyms=_MARKET_WORDS, refers_to="MSAs"
)
_WAREHOUSE = Field(
    "Warehouse",
    "name",
    "A site on the Warehouses sheet.",
    required=True,
    synonyms=_SITE_WORDS,
    refers_to="Warehouses",
)
_LATITUDE = Field(
    "Latitude",
    "number",
    "North is positive. Needed for Rates and the map.",
    "degrees",
    minimum=-90,
    maximum=90,
    decimals=4,
    synonyms=("Lat",),
)
_LONGITUDE = Field(
    "Longitude",
    "number",
    "West is negative, as in all of the US.",
    "degrees",
    minimum=-180,
    maximum=180,
    decimals=4,
    synonyms=("Lon", "Lng", "Long"),
)
_PENALTY = Field(
    "Competitor penalty",
    "share",
    "Points of market share lost to each competitor chain (α).",
    "share",
    default="10%",
    maximum=1,
    decimals=1,
)
_UPLIFT = Field(
    "Store uplift",
    "share",
    "Points of market share gained where you have a store (β).",
    "share",
    default="10%",
    maximum=1,
    decimals=1,
)
_SAVINGS = Field(
    "Labor savings per store",
    "number",
    "Saved each year for each store that shares a warehouse's MSA and stock. Negative for a cost.",
    "$/yr",
    default="0",
    minimum=-LARGEST_NUMBER,
    synonyms=("Labour savings per store",),
)
_DAYS = Field(
    "Days",
    "number",
    "Days from order to delivery. Use 0.5 for the same day.",
    "days",
    positive=True,
    maximum=365,
    decimals=1,
    synonyms=("Delivery days", "Transit days", "Transit time", "Delivery time"),
)
_PARCEL = Field(
    "Parcel cost",
    "number",
    "The cost of delivering one online order.",
    "$/order",
    decimals=2,
    synonyms=("Parcel rate", "Cost per order", "Shipping cost"),
)
_PALLET = Field(
    "Pallet cost",
    "number",
    "The cost of sending one pallet to the stores.",
    "$/pallet",
    decimals=2,
    synonyms=("Pallet rate", "Cost per pallet"),
)
_NO_LIMIT = "no limit"

PARAMETER_FIELDS = (
    Field(
        "Gross profit per order",
        "number",
        "Price less the cost of the goods, before delivery (p).",
        "$/order",
        required=True,
        decimals=2,
        synonyms=("Profit per order",),
    ),
    Field(
        "Hurdle rate",
        "share",
        "The yearly rate at which future cash is discounted (v).",
        "share",
        required=True,
        maximum=1,
        decimals=1,
        synonyms=("Discount rate",),
    ),
    Field(
        "Years",
        "whole",
        "Years of cash flow in the NPV (N).",
        "years",
        default="5",
        minimum=1,
        maximum=100,
        synonyms=("Horizon", "Planning horizon"),
    ),
    Field(
        "Demand model",
        "choice",
        "service: faster delivery wins more orders. fixed: every order is captured.",
        default="service",
        choices={"service": (), "fixed": ()},
    ),
    Field(
        "Total annual orders",
        "number",
        "The whole market, shared out by players × income. Needed where an MSA has no Annual orders.",
        "orders/yr",
    ),
    Field(
        "Market share factor",
        "number",
        "F: share of a market is 1 / (days × F), so 2 gives 50% at one day. Needed for the service model.",
        positive=True,
        maximum=1000,
        decimals=2,
        synonyms=("F",),
    ),
    _PENALTY,
    _UPLIFT,
    Field(
        "Holding rate",
        "share",
        "The yearly cost of inventory, as a share of its value. "
        "The paper's figures imply 100%, which the sample follows. Textbooks give 20% to 30%.",
        "share",
        maximum=3,
        decimals=1,
        synonyms=("Holding cost rate", "Carrying rate"),
    ),
    Field(
        "Pool store inventory",
        "flag",
        "Whether a warehouse may count the stock of stores in its own MSA.",
        default="yes",
        synonyms=("Pooling",),
    ),
    _SAVINGS,
    Field(
        "Store support capacity",
        "number",
        "Only a warehouse at least this large may supply stores.",
        "orders/yr",
        default="0",
    ),
    Field(
        "Min warehouses",
        "whole",
        "The fewest warehouses that may open.",
        "warehouses",
        default=_NO_LIMIT,
        maximum=1e6,
        synonyms=("Minimum warehouses", "Min DCs"),
    ),
    Field(
        "Max warehouses",
        "whole",
        "The most warehouses that may open.",
        "warehouses",
        default=_NO_LIMIT,
        maximum=1e6,
        synonyms=("Maximum warehouses", "Max DCs"),
    ),
    Field(
        "Max delivery days",
        "number",
        "No market may be served more slowly than this.",
        "days",
        default=_NO_LIMIT,
        positive=True,
        maximum=365,
        decimals=1,
        synonyms=("Maximum delivery days", "Max days"),
    ),
    Field(
        "Optimality gap",
        "share",
        "Stop once no plan can be better by more than this share.",
        "share",
        default="0.01%",
        maximum=0.5,
        decimals=3,
        synonyms=("Gap", "MIP gap"),
    ),
    Field(
        "Time limit",
        "number",
        "Stop after this long, and show the best plan with its gap.",
        "seconds",
        default="300",
        positive=True,
        maximum=1e6,
    ),
    Field(
        "Solver",
        "choice",
        "CBC comes with omniloc. HiGHS is an optional extra.",
        default="CBC",
        choices={"CBC": (), "HiGHS": ()},
    ),
)

PARAMETERS = Sheet(
    "Parameters",
    "Settings for the whole model. A blank value takes its default.",
    (
        Field(
            "Parameter",
            "name",
            "The setting's name.",
            required=True,
            synonyms=("Parameters", "Setting", "Name"),
        ),
        Field("Value", "any", "Its value.", required=True, synonyms=("Values",)),
        Field("Unit", "text", "Read like a unit in brackets after the name.", synonyms=("Units",)),
        Field("Note", "text", "Your own remark. It is not read.", synonyms=("Notes",)),
    ),
    max_rows=1000,
    required=True,
    synonyms=("Parameter", "Params", "Settings", "Assumptions"),
)
MSAS = Sheet(
    "MSAs",
    "One row for each market. Give Annual orders, or both Players and Median income.",
    (
        replace(
            _MSA,
            note="The market's name: a metro area, or any region.",
            refers_to="",
            stored_as="name",
            synonyms=(*_MARKET_WORDS, "Name"),
        ),
        _LATITUDE,
        _LONGITUDE,
        Field(
            "Players",
            "number",
            "Likely customers. With income, this sets the market's share of Total annual orders.",
            "people",
        ),
        Field(
            "Median income",
            "number",
            "Median household income.",
            "$",
            synonyms=("Income", "Median household income"),
        ),
        Field(
            "Annual orders",
            "number",
            "The market's whole size, all sellers together. It replaces Players and Median income.",
            "orders/yr",
            synonyms=("Demand", "Annual demand", "Market size"),
        ),
        Field(
            "Competitor chains",
            "number",
            "Rival chains with a store in the market.",
            "chains",
            default="0",
            maximum=100,
            synonyms=("Competitors",),
        ),
        replace(_PENALTY, note="This market's own penalty for each chain.", default="the parameter"),
        replace(_UPLIFT, note="This market's own uplift from a store.", default="the parameter"),
        Field(
            "Actual orders",
            "number",
            "Your real orders in a year with today's network. Used to calibrate and to estimate drivers.",
            "orders/yr",
        ),
    ),
    max_rows=MAX_MARKETS,
    required=True,
    synonyms=("MSA", "Markets", "Metros", "Metro areas"),
)
WAREHOUSES = Sheet(
    "Warehouses",
    "One row for each candidate site.",
    (
        replace(
            _WAREHOUSE,
            note="The site's name.",
            refers_to="",
            stored_as="name",
            synonyms=(*_SITE_WORDS, "Name"),
        ),
        replace(_MSA, note="The market that the site is in. Needed to pool store inventory.", required=False),
        replace(_LATITUDE, note="North is positive.", default="its MSA's"),
        replace(_LONGITUDE, default="its MSA's"),
        Field(
            "Status",
            "choice",
            "optional: the model decides. open: it must open. closed: it may not.",
            default="optional",
            choices={
                "optional": ("candidate",),
                "open": ("opened", "forced open"),
                "closed": ("close", "excluded"),
            },
        ),
        Field(
            "Required capacity",
            "number",
            "Allows only this size here. To force the site open as well, set Status to open.",
            "orders/yr",
            positive=True,
        ),
        Field(
            "Current capacity",
            "number",
            "The size that is here today. It has no opening cost, and makes up today's network.",
            "orders/yr",
            synonyms=("Existing capacity",),
        ),
        Field(
            "Cost index",
            "number",
            "Multiplies the opening and operating cost of the common sizes. 1.2 is 20% dearer.",
            "index",
            default="1",
            maximum=20,
            decimals=2,
        ),
        Field(
            "Congested", "flag", "yes if traffic rules out sharing stock with the MSA's stores.", default="no"
        ),
    ),
    max_rows=MAX_SITES,
    required=True,
    synonyms=("Warehouse", "Sites", "DCs", "Facilities"),
)
COSTS = Sheet(
    "Costs",
    "One row for each warehouse size. Rows with no Warehouse are the menu for every site.",
    (
        replace(
            _WAREHOUSE,
            note="Rows that name a site replace the menu for it, with no Cost index.",
            required=False,
            default="every site",
        ),
        Field(
            "Capacity",
            "number",
            "The online orders that this size can ship.",
            "orders/yr",
            required=True,
            positive=True,
            synonyms=("Size",),
        ),
        Field(
            "Opening cost", "number", "Paid once, at the start.", "$", required=True, synonyms=("Setup cost",)
        ),
        Field(
            "Operating cost",
            "number",
            "Paid each year.",
            "$/yr",
            default="0",
            synonyms=("Annual operating cost", "Opex"),
        ),
        Field(
            "Inventory investment",
            "number",
            "The value of the stock that this size holds.",
            "$",
            default="0",
            synonyms=("Inventory",),
        ),
        replace(_SAVINGS, note="This size's own saving for each pooled store.", default="the parameter"),
        Field("Scenario", "name", "The row exists only in this scenario.", default="always"),
    ),
    max_rows=MAX_SITES * MAX_SIZES_PER_SITE,
    required=True,
    synonyms=("Cost", "Sizes", "Warehouse costs"),
)
STORES = Sheet(
    "Stores",
    "One row for each market with stores. Optional.",
    (
        _MSA,
        Field(
            "Stores",
            "whole",
            "Your stores in the market.",
            "stores",
            required=True,
            maximum=1e6,
            synonyms=("Store count", "Number of stores"),
        ),
        Field(
            "Pallets per year",
            "number",
            "Pallets for all of the market's stores together.",
            "pallets/yr",
            required=True,
            synonyms=("Pallets", "Annual pallets"),
        ),
        Field(
            "Store inventory",
            "number",
            "The stock in all of these stores that a warehouse here could count as its own.",
            "$",
            default="0",
        ),
    ),
    max_rows=MAX_MARKETS,
    synonyms=("Store",),
)
RATES = Sheet(
    "Rates",
    "Delivery time and cost by great-circle distance. Optional where Lanes gives them all.",
    (
        Field(
            "Up to miles",
            "number",
            "The band's upper limit, which it includes. Leave the last one blank for no end.",
            "miles",
            default=_NO_LIMIT,
            synonyms=("Miles", "Max miles", "Distance", "Up to"),
        ),
        _DAYS,
        replace(_PARCEL, required=True),
        _PALLET,
    ),
    max_rows=1000,
    synonyms=("Rate", "Rate card", "Shipping rates"),
)
LANES = Sheet(
    "Lanes",
    "Figures for single pairs of warehouse and market. Each filled cell overrides Rates. Optional.",
    (
        _WAREHOUSE,
        _MSA,
        *(replace(column, default="from Rates") for column in (_DAYS, _PARCEL, _PALLET)),
        Field("Allowed", "flag", "no forbids the pair, for orders and for stores.", default="yes"),
    ),
    max_rows=MAX_PAIRS,
    synonyms=("Lane",),
)
SCENARIOS = Sheet(
    "Scenarios",
    "What-ifs for Compare. Rows with the same name form one scenario, and later rows win. Optional.",
    (
        Field("Scenario", "name", "The scenario's name.", required=True),
        Field(
            "Setting",
            "name",
            "A parameter or, with Warehouse, a column of the Warehouses sheet.",
            required=True,
            synonyms=("Parameter",),
        ),
        replace(_WAREHOUSE, note="The site to change, or * for every site.", required=False),
        Field("Value", "any", "The new value. Blank puts back the default.", required=True),
    ),
    max_rows=10_000,
    synonyms=("Scenario",),
)

CASE_SHEETS = (PARAMETERS, MSAS, WAREHOUSES, COSTS, STORES, RATES, LANES, SCENARIOS)
MATRIX_SHEETS = tuple(
    Sheet(column.name, f"{column.name} by market and warehouse.", (column,), MAX_MARKETS, synonyms=synonyms)
    for column, synonyms in (
        (_DAYS, ("Delivery days", "Transit days")),
        (_PARCEL, ("Parcel costs",)),
        (_PALLET, ("Pallet costs",)),
    )
)

BUTTON_FIELDS = (
    Field(
        "Sweep parameter", "name", "The parameter that Sweep and Regret vary.", default="Market share factor"
    ),
    Field("Sweep from", "any", "Its first value.", default="1.5 for F"),
    Field("Sweep to", "any", "Its last value.", default="4 for F"),
    Field("Sweep step", "any", "The step between values.", default="0.1 for F"),
    Field(
        "Alternatives margin",
        "share",
        "How far below the optimum an alternative may be.",
        "share",
        default="1%",
        maximum=1,
        decimals=1,
    ),
    Field(
        "Most alternatives",
        "whole",
        "The most networks to list, the optimum included.",
        "networks",
        default="10",
        minimum=2,
        maximum=100,
    ),
    Field(
        "Air premium",
        "number",
        "What next-day air adds to the cost of a parcel.",
        "$/order",
        default="20",
        decimals=2,
    ),
    Field(
        "Driver columns",
        "name",
        "Numeric columns of MSAs that may explain Actual orders, with commas between.",
        default="Players, Median income, Stores, Competitor chains",
    ),
    Field(
        "Share before a store",
        "share",
        "The market share that turns a rise in revenue into Store uplift.",
        "share",
        default="from today's network",
        positive=True,
        maximum=1,
        decimals=1,
    ),
    Field(
        "Orders in SKU history",
        "number",
        "The orders a year that the SKU history came from.",
        "orders/yr",
        default="the sum of Actual orders",
        positive=True,
    ),
    Field(
        "Fill rate",
        "share",
        "The least share of units that each size must ship from stock.",
        "share",
        default="90%",
        maximum=1,
        decimals=1,
    ),
)
BUTTON = {field.attribute: field for field in BUTTON_FIELDS}
BUTTON_SETTINGS = replace(
    PARAMETERS,
    name="Button settings",
    note="Settings for the what-if and estimate buttons. A blank value takes its default.",
    required=False,
    synonyms=(),
)

_MONTH = Field(
    "Month",
    "month",
    "Any date in the month, or 2024-03, or Mar 2024.",
    required=True,
    synonyms=("Date", "Period"),
)
REVENUE_HISTORY = Sheet(
    "Revenue history",
    "Online revenue by market and month, to estimate Store uplift. Optional, and not used by Solve.",
    (
        replace(_MSA, note="The market's name.", refers_to=""),
        _MONTH,
        Field(
            "Revenue",
            "number",
            "Online revenue in the month.",
            "$",
            required=True,
            synonyms=("Sales", "Online revenue"),
        ),
        Field(
            "Stores",
            "whole",
            "Your stores open in the market that month.",
            "stores",
            required=True,
            maximum=1e6,
            synonyms=("Stores open",),
        ),
    ),
    max_rows=200_000,
    synonyms=("Revenue", "Store history", "Uplift history"),
)
SKU_HISTORY = Sheet(
    "SKU history",
    "Units sold by SKU, with a column for each month, to estimate Inventory investment. "
    "Optional, and not used by Solve.",
    (
        Field("SKU", "name", "The item's code.", required=True, synonyms=("Item", "Product", "SKU code")),
        Field(
            "Unit cost",
            "number",
            "What one unit costs you.",
            "$/unit",
            required=True,
            positive=True,
            decimals=2,
            synonyms=("Cost",),
        ),
        Field(
            "Unit profit",
            "number",
            "The gross profit on one unit.",
            "$/unit",
            required=True,
            minimum=-LARGEST_NUMBER,
            decimals=2,
            synonyms=("Profit", "Unit margin"),
        ),
        Field(
            "Lead time",
            "number",
            "From ordering stock to having it. Add (days) or (weeks) to the header to use those.",
            "months",
            required=True,
            maximum=24,
            decimals=1,
        ),
        replace(
            _MONTH,
            required=False,
            note="For a row for each SKU and month, in place of a column for each month.",
        ),
        Field(
            "Demand",
            "number",
            "Units sold in that month.",
            "units",
            synonyms=("Units", "Quantity", "Qty", "Units sold"),
        ),
    ),
    max_rows=4_000_000,
    synonyms=("SKUs", "Demand history", "Inventory history"),
)
HISTORY_SHEETS = (REVENUE_HISTORY, SKU_HISTORY)
