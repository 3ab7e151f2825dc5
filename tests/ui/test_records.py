"""Fitting the plan to the town's records, on the page."""

from dataclasses import replace

import prpp
from prpp.api.records import invented_records


def test_records_are_previewed_fitted_and_undone(open_app, village):
    plan = prpp.plan_week(village, iterations=20, workers=1)
    app = open_app(replace(village, plan=plan))
    app.go("Records")
    unclear = invented_records(plan).replace(b"Net weight (kg)", b"Weight")
    app.upload("records-file", "weighbridge.csv", unclear)
    app.page.get_by_text("does not tell the unit").wait_for()
    app.choose("Weights are in", "Kilograms")
    app.page.get_by_text("is an outlier").first.wait_for()
    assert app.saved().settings.fitted_records == 0

    app.press("Fit")
    app.panel.get_by_text("fitted to 24 records").wait_for()
    fitted = app.saved()
    assert fitted.up_to_date and fitted.settings.kg_per_km < 950
    app.go("Frequencies")
    app.tool("Undo")
    assert app.saved().settings == village.settings
