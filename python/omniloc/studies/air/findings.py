"""Next-day air, in sentences."""

from typing import Any

from omniloc.messages import phrases
from omniloc.model.case import Case


def findings(case: Case, air: dict[str, Any], building: list[str]) -> list[str]:
    if not air["markets"]:
        return [
            "Today's network already reaches in one day every market that the best plan does. "
            "Nothing needs flying."
        ]
    terms, years = case.terms, case.parameters.years

    def versus(gain: float) -> str:
        return f"{terms.money(abs(gain))} {'more' if terms.figure(gain) > 0 else 'less'}"

    markets = phrases.count(len({row["msa"] for row in air["markets"]}), "market")
    each = (
        terms.money(air["premium"])
        if air["premium"] % 1 == 0
        else terms.money(0)[:-1] + f"{air['premium']:,.2f}"
    )
    total = terms.money(terms.figure(air["npv_with_air"]))
    today = (
        ""
        if air["vs_current"] is None
        else f", and {versus(air['vs_current'])} than today's network without air"
    )
    sentences = [
        f"{terms.volume(air['orders_flown'])} a year in {markets} get one-day service in the best plan "
        "but not today. "
        f"Flying them at {each} extra costs {terms.money(air['annual_premium'])} a year."
    ]
    if building:
        sentences.append(
            f"To hold its {terms.volume_unit}, today's network must grow: {phrases.listing(building, 10)}. "
            f"That capacity costs {terms.money(air['capacity_cost'])} in present value, "
            "which is counted below."
        )
    if outgrown := air["beyond_the_menu"]:
        sentences.append(
            f"No size is listed that is large enough for {phrases.listing(outgrown, 5)}, "
            "so its costs are assumed: "
            "they follow those of the largest sizes. Add such a size to Costs to use your own."
        )
    sentences += [
        f"With air, today's network {'costs' if terms.is_cost else 'has an NPV of'} {total} "
        f"over {phrases.count(years, 'year')}: {versus(air['vs_optimal'])} than the best plan{today}.",
        f"In {f'year {years}' if case.is_staged else 'one year'}, not discounted and without building, "
        f"it {'costs' if terms.is_cost else 'earns'} {versus(air['annual_vs_optimal'])} than the best plan.",
    ]
    if not air["meets_the_rules"]:
        sentences.append(
            "Even with air, it misses the Service target or a limit on delivery days or distance."
        )
    if case.is_staged:
        sentences.append(
            f"The yearly figures are for year {years}. The same markets are flown in every year."
        )
    return sentences
