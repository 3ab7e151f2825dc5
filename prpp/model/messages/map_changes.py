"""What a plan says about the changes of the map under it."""

from prpp.model.messages.message import Template

MADE_BEFORE = Template(
    "made_before_new_streets",
    "This plan was made before the map had its newest streets, so it treats them as closed.",
)
