"""Updating the map on the page."""

from dataclasses import replace

from prpp import check_plan, plan_week
from prpp.api.drawing import draw_street
from prpp.api.loading import unmarked
from prpp.planning.map_changes.drawing import without_street
from prpp.ui.state import session


def test_an_update_is_shown_first_joins_the_rounds_and_is_one_step(open_page, village):
    project = replace(village, plan=plan_week(village, iterations=5, workers=1))
    lon, lat = village.network.node_points[0]
    newer = draw_street(village, [(lat, lon), (lat - 0.0005, lon)], name="<b>New</b>").network
    page = open_page(project, step="Streets")
    page.change("Update the town that is open, and keep my work", True)
    session.new_town(page.work, unmarked(without_street(newer, 9)))
    page.run()
    assert "Église Road 100 m It was marked for service." in page.text
    assert "<b>New</b> 60 m New" in page.text
    assert page.work.project is project

    page.press("Update the map")
    page.finish()
    updated = page.work.project
    assert updated.plan.street_days.all() and len(updated.network) == 40
    assert not check_plan(updated.plan) and "Print these rounds again" in page.text
    page.work.undo()
    assert page.work.project is project
