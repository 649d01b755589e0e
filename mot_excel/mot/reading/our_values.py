"""What each calculated cell should hold, and the unit in which a sheet shows it."""

from collections.abc import Sequence

from ...spreadsheet.cells import Cell
from ..model.estimates import point_results
from ..model.incidence import Model
from ..model.inputs import ratio

Values = dict[tuple[str, str | None], float]

SHARES = ("share", "partners_share")
PERCENTAGES = (*SHARES, "art_coverage", "weighted_prevalence", "total_men", "total_women")


def our_values(model: Model) -> Values:
    """Every calculated cell's value, by field and group."""
    inputs, national = model.inputs, model.inputs.transmission
    rows = point_results(model)
    total = sum(row.new_infections for row in rows)
    in_partners = sum(row.new_infections for row in rows if row.group.is_partner)
    of_country = {
        "female_to_male": national.to_men,
        "male_to_male": national.derived_male_to_male,
        "total_men": ratio(sum(group.men for group in inputs.members), inputs.adults / 2),
        "total_women": ratio(sum(group.women for group in inputs.members), inputs.adults / 2),
        "population": inputs.population,
        "weighted_prevalence": inputs.weighted_prevalence,
        "total": total,
        "total_per_100k": ratio(total, inputs.population) * 100_000,
        "in_partners": in_partners,
        "partners_share": ratio(in_partners, total),
    }
    values: Values = {(key, None): float(value) for key, value in of_country.items()}
    for row in rows:
        for source, keys in [
            (row.group, ("size", "living_with_hiv")),
            (row.per_act, ("beta", "beta_sti")),
            (row, ("art_coverage", "new_infections", "share", "per_100k")),
        ]:
            values |= {(key, row.group.key): float(getattr(source, key)) for key in keys}
    return values


def within_rounding(saved: float, ours: float) -> bool:
    """To one unit in the last digit that was saved."""
    decimals = len(f"{saved:.10f}".rstrip("0").partition(".")[2])
    return abs(saved - ours) <= max(10.0**-decimals, 1e-5 * abs(ours))


def shares_are_in_points(cells: Sequence[Cell]) -> bool:
    """Whether these cells show 12.3 rather than 12.3%: by their formats, and failing that by what they hold."""
    formats = {cell.format for cell in cells}
    if formats & {"percent", "points"}:
        return "percent" not in formats
    saved = [cell.number for cell in cells if cell.number]
    if saved:
        return sum(saved) > 2
    if formulas := [cell.formula for cell in cells if cell.formula]:
        return any("100" in formula for formula in formulas)
    return formats == {"number"}


def shows_points(cell: Cell, fraction: float) -> bool:
    """Whether a lone percentage, which should be about `fraction`, is saved as 12.3 rather than 0.123."""
    saved = cell.number or 0
    return cell.format == "points" or (cell.format != "percent" and abs(saved / 100 - fraction) < abs(saved - fraction))
