"""The import dialog's choices, without a browser."""

from prpp.ui.imports.draft import Draft
from prpp.ui.imports.uploads import Upload


def with_file(page, name, text):
    page.test.session_state["import"] = Draft("marks", Upload(name, text.encode()))
    page.run()
    return page


def test_streams_and_a_longer_period_are_applied_as_one_step(open_page, village):
    text = "street,refuse,paper\nAlder Rd,Monday,2nd Tuesday\nBirch Rd,Friday,4th Tuesday\n"
    page = with_file(open_page(village), "days.csv", text)
    assert "'paper' also holds weekdays" in page.text
    assert "--" not in page.text
    page.change("Read a column for each stream", True)
    assert "The period is too short for 2 rows" in page.text
    page.change("Plan 4 weeks", True)
    page.press("Apply to the map")
    assert [stream.name for stream in page.settings.streams] == ["refuse", "paper"]
    assert str(page.work.project.marks.of_stream("paper").rule[0]) == "2nd Tuesday"
    assert "changed 8 streets. The period is now 4 weeks." in page.text
    page.work.undo()
    assert (page.settings, page.work.project.marks) == (village.settings, village.marks)


def test_a_heading_with_two_meanings_is_settled_by_choosing_its_role(open_page, village):
    page = with_file(open_page(village), "days.csv", "street,Turnus\nAlder Rd,2\n")
    assert "Choose it under 'Weeks between visits' or under 'Visits a week'" in page.text
    page.change("Visits a week", "Turnus")
    page.press("Apply to the map")
    assert str(page.work.project.marks.rule[0]) == "twice a week"


def test_points_can_be_taken_as_containers(open_page, village):
    page = with_file(open_page(village), "bins.csv", "lat,lon,litres\n0.00003,10.0004,240\n")
    page.change("The file holds", "Containers to empty")
    page.press("Apply to the map")
    assert [(c.street, c.litres) for c in page.work.project.marks.containers] == [(0, 240)]
