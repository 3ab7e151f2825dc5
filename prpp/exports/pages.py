"""HTML pages from the files in templates/. Whatever is put into them stays text."""

from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from prpp.exports.residents.days import long_date
from prpp.model import words
from prpp.model.plans.plan import Plan
from prpp.model.results.money import in_currency


def page(template: str, plan: Plan, miles: bool, **values: Any) -> bytes:
    """Fill a template, with distances in kilometres or miles."""
    environment = Environment(
        loader=PackageLoader("prpp.exports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.filters |= {
        "km": lambda km: words.distance(km * 1000, miles),
        "metres": partial(words.short_distance, miles=miles),
        "clock": words.clock,
        "counted": words.count,
        "long_date": long_date,
        "money": partial(in_currency, currency=plan.settings.currency),
        "number": lambda value, decimals=0: f"{value:,.{decimals}f}",
    }
    shared = {"plan": plan, "town": plan.network, "truck": plan.settings.mode == "truck"}
    return environment.get_template(template).render(**shared, **values).encode()


def _printable(value: Any) -> Any:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return words.printable(value) if is_text else value
