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
    assert "changed 8 blocks. The period is now 4 weeks." in page.text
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


def test_a_name_and_a_day_are_corrected_and_accepted_rows_count(open_page, village):
    text = "street,days\nNowhere,Mon\nAlder Rd,Thursty\nBirsh Road,Fri\n"
    page = with_file(open_page(village), "days.csv", text)
    assert "0 of 3 rows matched" in page.text
    next(box for box in page.test.text_input if box.label == "Under days").set_value("Thu")
    page.press("Correct it")
    next(box for box in page.test.selectbox if box.label == "Under street").set_value("Alder Road")
    page.press("Correct it")
    assert "2 of 3 rows matched, on 4 blocks; 1 doubtful" in page.text
    page.change("Doubtful rows are left out, unless you accept the street offered", [4])
    assert "2 of 3 rows matched and 1 accepted, on 8 blocks; 0 doubtful" in page.text
    page.press("Apply to the map")
    assert {str(rule) for rule in page.work.project.marks.rule if rule} == {"Mon+Thu", "Fri"}


def test_an_import_that_changes_nothing_offers_no_undo(open_page, village):
    page = open_page(village)
    for words in ("Undo takes it back", "changed nothing"):
        with_file(page, "days.csv", "street,days\nAlder Rd,Mon\n").press("Apply to the map")
        assert words in page.text
    assert "Undo takes it back" not in page.text


def test_a_map_and_a_file_of_containers_are_recognised(open_page, village):
    page = with_file(open_page(village), "town.xml", '<?xml version="1.0"?><osm version="0.6"/>')
    assert "holds a town's streets" in page.text
    page.press("Cancel")
    with_file(page, "sites.csv", "lat,lon,stream,size\n0.00003,10.0004,glass,1100\n")
    page.press("Apply to the map")
    assert [container.stream for container in page.work.project.marks.containers] == ["glass"]


def test_the_files_hours_can_be_turned_down(open_page, village):
    page = with_file(open_page(village), "signs.csv", "street,days,hours\nAlder Rd,Mon,8am-10am\n")
    assert "The file's hours are used" in page.text
    page.change("Keep to the file's hours", False)
    page.press("Apply to the map")
    assert not page.work.project.marks.hours.any()
