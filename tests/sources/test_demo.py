from prpp.planning.survey import survey
from prpp.sources.streets.demo import load_demo


def test_the_demo_is_ready_to_plan():
    project = load_demo()
    network, frequency = project.network, project.marks.frequency
    assert set(frequency[network.inside]) == {1, 2, 3, 6}
    assert set(frequency[~network.inside]) == {0}
    assert 0.2 < (network.direction[network.inside] != 0).mean() < 0.4
    assert survey(network, project.marks, project.settings).unserved == ()


def test_the_demo_gives_credit_and_says_what_is_invented():
    network = load_demo().network
    assert "OpenStreetMap" in network.credit and "AequilibraE" in network.credit
    assert "invented" in network.notes[0]
