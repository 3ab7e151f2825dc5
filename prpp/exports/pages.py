"""HTML pages from the files in templates/. Whatever is put into them stays text."""

from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from prpp.exports.languages import Language, capitalised, language
from prpp.model import words
from prpp.model.plans.plan import Plan
from prpp.model.results.money import in_currency


def page(
    template: str, plan: Plan, miles: bool, say: Language | None = None, **values: Any
) -> bytes:
    """Fill a template, in kilometres or miles, and in the plan's language unless one is given."""
    say = say or language(plan.settings.language)
    environment = Environment(
        loader=PackageLoader("prpp.exports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= {"say": say, "counted": say.counted}
    environment.filters |= {
        "km": lambda km: say.distance(km * 1000, miles),
        "metres": partial(say.short_distance, miles=miles),
        "clock": words.clock,
        "counted": words.count,
        "capitalised": capitalised,
        "money": partial(in_currency, currency=plan.settings.currency),
        "number": say.number,
    }
    shared = {
        "plan": plan,
        "town": plan.network,
        "truck": plan.settings.mode == "truck",
        "origin": " · ".join(filter(None, (plan.name, plan.network.credit))),
    }
    return environment.get_template(template).render(**shared, **values).encode()


def _printable(value: Any) -> Any:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return words.printable(value) if is_text else value
