import pytest

from prpp.sources.schedules.names import NameIndex

TOWN = NameIndex(
    [
        *("Main Street", "North Main Street", "Saint James Avenue", "O'Brien Road", "Third Street"),
        *("E Street", "East Street", "Union Place", "Union Plaza", "Mount Vernon Street"),
        *("Hauptstraße", "Tübinger Straße", "Mühlweg", "Avenida Aníbal Pinto", "Karl-Marx-Platz"),
        *("7th Avenue", "Harbor Boulevard", "Via Alessandro Volta", "Piazza San Rocco"),
        *("Via Giuseppe Verdi", "Via Giovanni Verdi", "Rue J. Jaurès", "William Penn Street"),
        *("улица Ленина", "Невский проспект", "=1+1", "金沢通り", ""),
    ]
)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("  MAIN   st. ", "Main Street"),
        ("N Main St", "North Main Street"),
        ("St James Ave", "Saint James Avenue"),
        ("OBrien Rd", "O'Brien Road"),
        ("3rd St", "Third Street"),
        ("E St", "E Street"),
        ("East St", "East Street"),
        ("Mt. Vernon St", "Mount Vernon Street"),
        ("Hauptstr.", "Hauptstraße"),
        ("Haupt Strasse", "Hauptstraße"),
        ("Tuebinger Str.", "Tübinger Straße"),
        ("MUHLWEG", "Mühlweg"),
        ("Karl Marx Pl.", "Karl-Marx-Platz"),
        ("Av. Anibal Pinto", "Avenida Aníbal Pinto"),
        ("ул. Ленина", "улица Ленина"),
        ("Ленина ул.", "улица Ленина"),
        ("пр-т Невский", "Невский проспект"),
        ("07TH AV", "7th Avenue"),
        ("Seventh Ave", "7th Avenue"),
        ("HARBOR BL", "Harbor Boulevard"),
        ("VIA A. VOLTA", "Via Alessandro Volta"),
        ("PIAZZA S. ROCCO", "Piazza San Rocco"),
        ("Via Gius. Verdi", "Via Giuseppe Verdi"),
        ("rue Jean Jaures", "Rue J. Jaurès"),
        ("=1+1", "=1+1"),
        ("金沢通り", "金沢通り"),
    ],
)
def test_the_same_name_in_another_spelling_matches(text, name):
    assert TOWN.match(text) == ((name,), True)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Mian Street", "Main Street"),
        ("Main Stret", "Main Street"),
        ("Main Ave", "Main Street"),
        ("Aníbal Pinto", "Avenida Aníbal Pinto"),
        ("Union Pl", "Union Place"),
        ("Via G. Verdi", "Via Giovanni Verdi"),
        ("W Penn St", "William Penn Street"),
        ("Tübingerr Str", "Tübinger Straße"),
    ],
)
def test_a_near_name_is_only_offered(text, name):
    assert TOWN.match(text) == ((name,), False)


@pytest.mark.parametrize("text", ["Oak Street", "", "?", "Street"])
def test_another_name_matches_nothing(text):
    assert TOWN.match(text).names == ()
