import bz2
import gzip
from dataclasses import fields

import numpy as np
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.model.errors import InputError
from prpp.sources.osm.file import read_osm
from tests.mutations import mutated
from tests.osm_xml import GRID, document, node, restriction, way

TOWN = [
    *GRID,
    node(104, {"barrier": "bollard"}),
    node(105, {"maxwidth": "2"}),
    node(1, {"addr:housenumber": "1"}, at=(0.5, 0.1)),
    way(1, [100, 101, 102], name="Улица & Söhne", oneway="-1", maxweight="7,5"),
    way(2, [101, 111], hgv="no"),
    way(3, [102, 103, 104, 105], highway="primary", ref="B 1"),
    way(4, [111, 112], highway="footway"),
    way(5, [120, 121, 131, 130, 120], highway=None, building="house"),
    restriction("no_straight_on", 3, 102, 1),
]
XML = document(*TOWN)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("osm")


@pytest.fixture(scope="module")
def read(folder):
    def read_bytes(content, name="town.osm"):
        (folder / name).write_bytes(content)
        return read_osm(folder / name)

    return read_bytes


@pytest.fixture(scope="module")
def forms(folder):
    def pbf(name, form):
        with osmium.SimpleWriter(osmium.io.File(str(folder / name), form)) as writer:
            for element in osmium.FileProcessor(osmium.io.FileBuffer(XML, "osm")):
                writer.add(element)
        return (folder / name).read_bytes()

    return {
        "xml": XML,
        "gz": gzip.compress(XML, mtime=0),
        "bz2": bz2.compress(XML),
        "pbf": pbf("packed.pbf", "pbf"),
        "raw pbf": pbf("raw.pbf", "pbf,pbf_compression=none"),
    }


def assert_same(a, b):
    for field in fields(a):
        np.testing.assert_equal(getattr(a, field.name), getattr(b, field.name), field.name)


def test_streets_carry_their_rules(read):
    network = read(XML)
    assert network.title == "town" and "OpenStreetMap" in network.credit
    assert network.ids == ("w1_1", "w1_2", "w2", "w3_1", "w3_2")
    assert network.names == ("Улица & Söhne", "Улица & Söhne", "", "B 1", "B 1")
    assert network.direction.tolist() == [-1, -1, 0, 0, 0]
    assert network.no_access == ("", "", "hgv=no", "", "")
    assert network.max_size.min(axis=1).tolist() == [7.5, 7.5, np.inf, np.inf, 2]
    assert network.node_id[network.barrier].tolist() == [104]
    assert network.forbidden == ((7, 3),)
    assert network.households.tolist() == [1, 0, 1, 0, 0]


def test_every_form_gives_the_same_streets_whatever_its_name(read, forms):
    for content in forms.values():
        assert_same(read(content), read(XML))
        assert read(content, "Город.osm.pbf").ids == read(XML).ids


def test_order_and_encoding_make_no_difference(read):
    assert_same(read(document(*reversed(TOWN))), read(XML))
    assert_same(read(b"\xef\xbb\xbf" + XML.replace(b"\n", b"\r\n")), read(XML))
    assert_same(read(XML.decode().replace("UTF-8", "UTF-16").encode("utf-16")), read(XML))


def test_a_file_saved_by_an_editor(read):
    deleted = way(7, [100, 110]).replace("<way", "<way action='delete'")
    network = read(document(way(-1, [100, -101]), way(-2, [-101, 111]), deleted, node(-101), *GRID))
    assert network.ids == ("w-2", "w-1")
    assert network.u[0] == network.v[1]


def test_a_clipped_way_is_not_drawn_across_its_gap(read):
    network = read(document(*GRID, way(1, [100, 101, 999, 102, 103, 998])))
    assert network.length_m.tolist() == [111.3, 111.3]
    assert "edge of the map" in network.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"street,frequency\nMain,2\n", "does not hold OpenStreetMap data"),
        (b"<html><body>Too many requests</body></html>", "does not hold OpenStreetMap data"),
        (b'<!DOCTYPE osm [<!ENTITY a "aa">]><osm>&a;</osm>', "does not hold OpenStreetMap data"),
        (document(*GRID), "no streets"),
        (document(way(1, [1, 2])), "none of their nodes"),
        (document(*TOWN, "<remark>Query timed out</remark>"), "remark"),
        (document("<a>" * 10_000), "nests more than"),
        (document("<!--" + "a" * 7_000_000), "does not end"),
        (XML.replace(b'lat="0.0010000"', b'lat="north"'), "damaged"),
    ],
    ids=range(10),
)
def test_bad_files(read, content, message):
    with pytest.raises(InputError, match=f"'town.osm'.*{message}"):
        read(content)


def test_cut_off_files(read, forms):
    for content in forms.values():
        for length in (len(content) // 2, len(content) - 3):
            with pytest.raises(InputError, match="cut off"):
                read(content[:length])


def test_a_null_in_a_text_is_refused_before_it_can_crash_osmium(read, forms):
    with pytest.raises(InputError, match="null character"):
        read(forms["raw pbf"].replace(b"bollard", b"bol\0ard"))


def test_unpacked_size_is_limited(read, forms, monkeypatch):
    monkeypatch.setattr("prpp.sources.osm.screening.MAX_UNPACKED_BYTES", 200)
    for content in forms.values():
        with pytest.raises(InputError, match="unpacks to more than"):
            read(content)


@settings(max_examples=300)
@given(data=st.data())
def test_mutated_files_give_streets_or_an_input_error(read, forms, data):
    content = data.draw(mutated(forms[data.draw(st.sampled_from(sorted(forms)))]))
    try:
        network = read(content)
    except InputError as error:
        assert "town.osm" in str(error)
    else:
        assert (network.length_m >= 0.1).all() and np.isfinite(network.points).all()


@pytest.mark.parametrize(
    ("name", "least", "restricted"),
    [
        ("br-campo-grande.osm.gz", 12_349, False),
        ("de-herrenberg.osm.pbf", 512, True),
        ("fj-suva.osm.pbf", 1_119, True),
        ("li-liechtenstein.osm.pbf", 2_177, True),
        ("pt-porto.osm.pbf", 69_489, True),
        ("ru-moscow.osm.gz", 237, True),
        ("us-beatty.osm", 196, False),
        ("us-boston-north.osm.pbf", 6_996, False),
        ("us-cobb-county.osm.pbf", 1_674, True),
        ("us-columbus.osm.pbf", 19_938, True),
        ("us-portland.osm.pbf", 6_297, True),
    ],
)
def test_real_towns(real_data, name, least, restricted):
    network = read_osm(real_data / "osm" / name)
    assert len(set(network.ids)) == len(network) >= least
    assert network.length_m.max() < 100_000
    assert bool(network.forbidden) == restricted
    for run in network.forbidden:
        assert (network.head[list(run[:-1])] == network.tail[list(run[1:])]).all()
