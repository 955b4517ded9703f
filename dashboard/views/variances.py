"""The true variance of a systematic sample, beside what two formulas make of it."""

import math
from collections.abc import Callable

from markupsafe import Markup

from cwdcore.inference.systematic import Variances
from cwdcore.units import figure
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, note, table, tag

_ROLES = ("truth", "ghost", "estimate")


def variances_card(
    found: Variances,
    name: str,
    factor: float,
    unit: str,
    how: str,
    settings: Callable[[], str] | None = None,
) -> Markup:
    """`name` is that of the estimator for neighbours. `factor` takes a standard error to `unit`."""
    errors = [factor * math.sqrt(max(variance, 0)) for variance in found]
    widest = max(error for error in errors if not math.isnan(error)) or 1.0
    labels, varies = ("True", "As if random", name), errors[0] > 1e-9 * widest

    def ratio(variance: float) -> str:
        return f"× {figure(variance / found.true, 2)}" if varies else "–"

    def bar(error: float, role: str) -> Markup:
        style = f"width:{100 * error / widest:.1f}%;background:var(--{role})"
        return tag("span.share-bar", tag("i", style=style))

    def data() -> Columns:
        ratios = [variance / found.true if varies else math.nan for variance in found]
        return {"Formula": labels, "Variance ÷ true variance": ratios, header[2]: errors}

    rows = (
        (label, ratio(variance), figure(error, 2), bar(error, role))
        for label, variance, error, role in zip(labels, found, errors, _ROLES, strict=True)
        if not math.isnan(variance)
    )
    header = ("", "Variance", f"Standard error ({unit})" if unit else "Standard error", "")
    return box(
        "How good is the standard error?",
        table(header, rows, "The true variance, and its estimators"),
        note(how),
        css="cwd-variances",
        settings=settings,
        data=data,
    )
