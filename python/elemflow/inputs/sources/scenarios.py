"""The user's tables for stocks: scenarios, history, lifetimes, recycling rates and reserves."""

from dataclasses import replace
from functools import partial

from elemflow.inputs.sources.user_tables import WORD
from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.values import kinds, units

_LEVERS = (
    "demand_growth",
    "stock_growth",
    "lifetime_factor",
    "content_factor",
    "collection_rate",
    "recovery_rate",
)


def _rate(low: float, high: float) -> kinds.NumberKind:
    remedy = (
        f"is not between {low} and {high}. Was {{text}}% meant? "
        "Then write it with the percent sign."
    )
    return kinds.NumberKind(low, high, remedy, kinds.RATE_UNITS)


def _scenario_name(text: str) -> str:
    return "baseline" if text.lower() == "baseline" else kinds.plain_label(text)


_table = partial(Table, source="scenarios", folders=("scenarios",))

_COUNTRY = Column("country", kinds.COUNTRY)
_ELEMENT = Column("element", kinds.ELEMENT)
_END_USE = Column("end_use", WORD)
_YEAR = Column("year", kinds.YEAR, required=True)
_STATED = (replace(_COUNTRY, required=True), replace(_ELEMENT, required=True), _YEAR)
_RATES = (Column("collection_rate", kinds.FRACTION), Column("recovery_rate", kinds.FRACTION))
_SCOPE = ("country", "element", "end_use")
_YEARS = kinds.NumberKind(
    0.001, 500, "is not between 0.001 and 500. Give it in years.", units.YEAR_UNITS
)

LAYOUTS = [
    _table(
        name="user_scenarios",
        title="Scenarios",
        columns=(
            Column("scenario", replace(kinds.LABEL, parse=_scenario_name), required=True),
            _YEAR,
            _COUNTRY,
            _ELEMENT,
            _END_USE,
            Column("demand_growth", _rate(-1, 0.99)),
            Column("stock_growth", _rate(-1, 0.99)),
            Column(
                "lifetime_factor",
                kinds.NumberKind(0.1, 10, "is not between 0.1 and 10. Write 1.2 for 20% longer."),
            ),
            Column("content_factor", kinds.AMOUNT),
            *_RATES,
        ),
        one_of=(_LEVERS,),
        key=("scenario", "year", *_SCOPE),
        rules=(
            Rule(
                "demand_growth is not null and stock_growth is not null",
                "demand_growth and stock_growth are both given, but each sets the other. Keep one.",
            ),
            Rule(
                f"coalesce({', '.join(_LEVERS)}) is null",
                "the row changes nothing. Give a growth, a factor or a rate, or remove it.",
            ),
        ),
    ),
    _table(
        name="user_history",
        title="Past inflows or stocks",
        columns=(
            *_STATED,
            _END_USE,
            Column("inflow_tonnes", kinds.TONNES, aliases=("inflow",)),
            Column("stock_tonnes", kinds.TONNES, aliases=("stock",)),
        ),
        one_of=(("inflow_tonnes", "stock_tonnes"),),
        key=("year", *_SCOPE),
        coverage="select distinct country, null::integer as year from rows",
        rules=(
            Rule(
                "(inflow_tonnes is null) = (stock_tonnes is null)",
                "a row needs either inflow_tonnes or stock_tonnes. Give exactly one.",
            ),
        ),
    ),
    _table(
        name="user_history_growth",
        title="Growth before the data",
        columns=(
            Column("history_growth", _rate(-0.05, 0.5), required=True),
            Column("history_growth_sd", _rate(0, 0.05), spread_of="history_growth"),
            _COUNTRY,
            _ELEMENT,
            _END_USE,
        ),
        key=_SCOPE,
    ),
    _table(
        name="user_lifetimes",
        title="Lifetimes",
        columns=(
            Column(
                "distribution",
                kinds.choice("normal", "lognormal", "weibull", "fixed"),
                required=True,
            ),
            Column("mean_years", _YEARS, aliases=("lifetime_years", "lifetime", "mean")),
            Column(
                "sd_years",
                replace(kinds.AMOUNT, units=units.YEAR_UNITS),
                aliases=("sd",),
                spread_of="mean_years",
            ),
            Column(
                "weibull_shape",
                kinds.NumberKind(0.2, 100, "is not between 0.2 and 100. Is it the scale?"),
            ),
            Column("weibull_scale", _YEARS),
            Column("mean_cv", kinds.FRACTION),
            _COUNTRY,
            _END_USE,
            Column("hs_code", kinds.HS_CODE),
            Column("first_cohort", kinds.YEAR),
        ),
        one_of=(("mean_years", "weibull_scale"),),
        key=("country", "end_use", "hs_code", "first_cohort"),
        rules=(
            Rule(
                "coalesce(weibull_shape, weibull_scale) is not null "
                "and (distribution != 'weibull' or weibull_shape + weibull_scale is null)",
                "weibull_shape and weibull_scale go together, and with the distribution weibull. "
                "Give both or neither.",
            ),
            Rule(
                "mean_years is null and weibull_scale is null",
                "the lifetime is missing. Give mean_years, or weibull_shape and weibull_scale.",
            ),
            Rule(
                "distribution != 'fixed' and weibull_scale is null "
                "and not coalesce(sd_years / mean_years between 0.001 and 5, false)",
                "sd_years must lie between a thousandth of mean_years and five times it. "
                "For no spread, use the distribution fixed.",
            ),
        ),
    ),
    _table(
        name="user_recycling_rates",
        title="Today's recycling rates",
        columns=(
            *_RATES,
            _COUNTRY,
            _ELEMENT,
            _END_USE,
        ),
        one_of=(("collection_rate", "recovery_rate"),),
        key=_SCOPE,
    ),
    _table(
        name="user_reserves",
        title="Reserves",
        columns=(
            *_STATED,
            Column("reserves_tonnes", kinds.TONNES, required=True, aliases=("reserves",)),
        ),
        key=("country", "element", "year"),
    ),
]
