"""The model options file (MOs)."""

from typing import Any

from gmacspy.config import limits
from gmacspy.config import tcsam02 as config
from gmacspy.formats.fields import INTEGER, NUMBER, STRICT_FLAG, WORD, Code, Field, Label, years_field
from gmacspy.formats.reader import Reader
from gmacspy.formats.stream import BLANK
from gmacspy.formats.tcsam02.fields import GROUP, Block, count, keywords, records, section, value, values, version

VERSIONS = ("2023.03.07", "2024.08.07")
"""The later one added the choice of a likelihood for growth, and two switches for simulated data."""
_ID = Field("id", INTEGER)
_RULE_SETTINGS = {"HCR1": 2, "HCR2": 1}


def read_options(reader: Reader, configuration: config.Configuration) -> config.Options:
    is_latest = version(reader, "options", VERSIONS) == VERSIONS[-1]
    found = values(
        reader,
        Field("initial_numbers", Code(config.InitialNumbers)),
        Field("initial_start", INTEGER),
        Field("initial_normalizing", INTEGER),
        Field("initial_sum_weight", NUMBER),
    )
    found |= _mortality(reader) | _growth(reader, is_latest) | _smoothness(reader)
    found["fixed_curves"] = tuple(_fixed_curve(reader) for _ in range(count(reader, "empirical_selectivities")))
    found["curve_priors"] = tuple(_curve_prior(reader) for _ in range(count(reader, "selectivity_priors")))
    found |= _effort(reader, configuration)
    found |= values(
        reader,
        Field("capture_penalty_cv", NUMBER),
        Field("capture_penalty_fades", INTEGER),
        Field("capture_penalty_ends", INTEGER),
        Field("deviation_sum_weight", NUMBER),
        Field("deviation_sum_phase", INTEGER),
    )
    found["ofl_averages"] = _ofl_averages(reader, configuration)
    found |= values(
        reader,
        Field("reweighting", Code(config.Reweighting)),
        Field("reweighting_phase", INTEGER),
        Field("reweighting_rounds", INTEGER),
    )
    found |= section(reader)
    return config.Options(
        **found,
        strategy=_strategy(reader),
        projections=_projections(reader),
        mcmc_projections=_projections(reader),
        simulation=_simulation(reader, is_latest),
    )


def _mortality(reader: Reader) -> dict[str, Any]:
    found = values(reader, Field("mortality_form", Code(config.MortalityForm)))
    if n_vectors := count(reader, "vectors_of_mortality_deviations"):
        weights = Field("mortality_smoothness", NUMBER, size=n_vectors)
        return found | values(reader, Field("mortality_smoothing", INTEGER), weights)
    return found | {"mortality_smoothing": 0, "mortality_smoothness": ()}


def _growth(reader: Reader, has_likelihood: bool) -> dict[str, Any]:
    return {"relative_growth_likelihood": False} | values(
        reader,
        Field("mean_growth", Code(config.MeanGrowth)),
        Field("growth_spread", Code(config.GrowthSpread)),
        Field("growth_reach", INTEGER),
        *([Field("relative_growth_likelihood", STRICT_FLAG)] if has_likelihood else []),
        Field("smallest_growth_size", NUMBER),
        Field("largest_growth_size", NUMBER),
        Field("shrinking_weight", NUMBER),
        Field("shrinking_margin", NUMBER),
    )


def _smoothness(reader: Reader) -> dict[str, Any]:
    n_vectors = count(reader, "vectors_of_maturing")
    found = values(
        reader,
        Field("maturing_smoothing", INTEGER),
        Field("maturing_smoothness", NUMBER, size=n_vectors),
        Field("maturing_decrease", INTEGER),
        Field("maturing_decrease_weights", NUMBER, size=n_vectors),
    )
    n_curves = count(reader, "nonparametric_curves")
    return found | values(reader, Field("curve_smoothing", INTEGER), Field("curve_smoothness", NUMBER, size=n_curves))


def _fixed_curve(reader: Reader) -> config.FixedCurve:
    title = "empirical selectivity"
    value(reader, _ID)
    where, n_classes = reader.where, count(reader, "size_classes", limits.SIZE_CLASSES, lowest=1)
    breaks = reader.vector(Field("size_breaks", NUMBER), n_classes + 1, BLANK, title)
    return config.FixedCurve(breaks, reader.vector(Field("values", NUMBER), n_classes, BLANK, title), where=where)


def _curve_prior(reader: Reader) -> config.CurvePrior:
    title = "selectivity prior"
    value(reader, _ID)
    where = reader.where
    head = values(reader, Field("curve", INTEGER), Field("weight", NUMBER), Field("density", keywords(config.Density)))
    n_classes = count(reader, "size_classes", limits.SIZE_CLASSES, lowest=1)
    sizes = {"size_breaks": n_classes + 1, "p1": n_classes, "p2": n_classes}
    vectors: dict[str, Any] = {
        key: reader.vector(Field(key, NUMBER), size, BLANK, title) for key, size in sizes.items()
    }
    return config.CurvePrior(**head, **vectors, where=where)


def _fishery(configuration: config.Configuration) -> Field:
    return Field(
        "fishery", Label({name: name for name in configuration.fisheries}) if configuration.fisheries else WORD
    )


def _effort(reader: Reader, configuration: config.Configuration) -> dict[str, Any]:
    """Other rows name these by their place in the list, whatever their ids."""
    fishery = _fishery(configuration)
    years = Field("years", Block(configuration.first_year, configuration.last_year))
    periods = records(reader, (_ID, fishery, years), count(reader, "effort_periods"), "effort averaging")
    choices = (Field(key, INTEGER) for key in ("parameter", "period", "averaging"))
    fields = (_ID, fishery, *GROUP, *choices, Field("weight", NUMBER))
    extrapolations = records(reader, fields, count(reader, "extrapolations"), "capture rate averaging")
    for row in (*periods, *extrapolations):
        del row["id"]
    return {
        "effort_periods": tuple(config.EffortPeriod(**row) for row in periods),
        "extrapolations": tuple(config.Extrapolation(**row) for row in extrapolations),
    }


def _ofl_averages(reader: Reader, configuration: config.Configuration) -> tuple[config.FisheryAverage, ...]:
    """Three tables, each with a row for every fishery, in any order."""
    names = configuration.fisheries
    found: dict[str, dict[str, Any]] = {name: {"places": {}} for name in names}
    for field in (Field("by_size", STRICT_FLAG), Field("n_years", INTEGER), Field("rate", NUMBER)):
        for row in records(reader, (_fishery(configuration), field), len(names), "averages for the OFL"):
            average = found[row["fishery"]]
            if field.key in average:
                raise reader.refuse(
                    f"{row['fishery']} has two rows, so another fishery has none", "fishery", row["where"]
                )
            average[field.key], average["places"][field.key] = row[field.key], row["where"]
    return tuple(config.FisheryAverage(name, **found[name], where=found[name]["places"]["by_size"]) for name in names)


def _strategy(reader: Reader) -> config.Strategy:
    found = values(reader, years_field("recruitment_years"), Field("control_rule", INTEGER))
    n_settings = _RULE_SETTINGS.get(value(reader, Field("name_of_the_control_rule", WORD)), 0)
    return config.Strategy(**found, **values(reader, Field("settings", INTEGER, size=n_settings)), **section(reader))


def _projections(reader: Reader) -> config.Projections:
    found = values(reader, Field("replicates", INTEGER), Field("n_years", INTEGER))
    for key in ("rates", "multipliers"):
        found[key] = value(reader, Field(key, NUMBER, size=count(reader, key)))
    return config.Projections(**found, **section(reader))


def _simulation(reader: Reader, has_switches: bool) -> config.Simulation:
    factors = (Field(f"{kind}_factor", NUMBER) for kind in ("abundance", "biomass", "composition"))
    fields = (Field("fleet", WORD), Field("random", INTEGER), *factors)
    found: dict[str, Any] = {}
    for kind in ("retained", "total", "discarded", "index"):
        rows = records(reader, fields, count(reader, "simulated_fleets", limits.FLEETS), f"simulated {kind} catch")
        found[kind] = tuple(config.SimulatedFleet(**row) for row in rows)
    for kind in ("growth", "ogives"):
        settings = value(reader, Field(f"simulated_{kind}", NUMBER, size=3 if has_switches else 2))
        found[kind] = settings if has_switches else (1.0, *settings)
    return config.Simulation(**found, **section(reader))
