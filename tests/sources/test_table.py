import openpyxl
import pytest

from prpp.model.errors import InputError
from prpp.sources.tables.numbers import decimal_mark, parse_number
from prpp.sources.tables.table import read_table
from prpp.sources.tables.text import decode

CLEAN = 'street,days,kg\nMühlweg,"Mo, Do",1.5\nRue Émile,Di,20\n'
ROWS = [["Mühlweg", "Mo, Do"], ["Rue Émile", "Di"]]


def table_of(tmp_path, content, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "street;days;kg\nMühlweg;Mo, Do;1,5\nRue Émile;Di;20",
        "sep=;\nstreet;days;kg\nMühlweg;Mo, Do;1,5\nRue Émile;Di;20",
        "street\tdays\tkg\nMühlweg\tMo, Do\t1,5\nRue Émile\tDi\t20\n",
        ' street , days , kg ,,\n\n Mühlweg\xa0, "Mo, Do" , 1.5 ,,\n,,,,\nRue Émile,Di,20\n\n',
        "Sweeping, 2026\n\n" + CLEAN + "# made by the town\n",
        "Sweeping;;\nAs of;March;\n;;\nstreet;days;kg\nMühlweg;Mo, Do;1,5\nRue Émile;Di;20",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, content):
    table = table_of(tmp_path, content, expect=["street", "days"])
    assert table.columns == ("street", "days", "kg")
    assert [row[:2] for row in table.rows] == ROWS
    assert list(map(table.number_reader("kg"), table.cells("kg"))) == [1.5, 20]


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Große Straße\nMühlweg", "cp1252"),
        ("Avenida Peñuelas\nAníbal Pinto", "cp1252"),
        ("Łąkowa\nŚwiętokrzyska\nŻelazna", "cp1250"),
        ("Dvořákova\nNáměstí Míru\nŠtěpánská", "cp1250"),
        ("улица,дни\nулица Ленина,понедельник\nСадовая улица,вторник", "cp1251"),
        ("地区,燃やすごみ\n浅野川,月曜日と木曜日\n朝日,火曜日と金曜日", "cp932"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_shown(text, page):
    content, notes = decode(text.encode(page), "a.csv")
    assert content == text
    assert page in notes[0]


def test_the_towns_names_settle_a_code_page():
    data = "Mečova".encode("cp1250")
    assert decode(data, "a.csv").content == "Meèova"
    assert decode(data, "a.csv", known=["Mečova"]).content == "Mečova"
    assert decode(data, "a.csv", "cp1250") == ("Mečova", ())
    assert decode("Mečova".encode(), "a.csv", "cp1250") == ("Mečova", ())


def test_an_unknown_encoding_is_named():
    with pytest.raises(InputError, match="'klingon' is not an encoding"):
        decode(b"a", "a.csv", "klingon")


def test_rows_keep_the_numbers_that_an_editor_shows(tmp_path):
    table = table_of(tmp_path, 'Title\n\na,b\n1,"x\ny"\n\n2,z\n')
    assert list(table.row_numbers) == [4, 7]


def test_a_guard_against_formulas_is_taken_off(tmp_path):
    table = table_of(tmp_path, "a,b\n'=1+1,'t Hof\n")
    assert table.rows == [["=1+1", "'t Hof"]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        ("a,b\n", "no rows"),
        ('a,b\n1,"2\n3,4\n', "row 2 opens a quotation mark"),
        ("a,b\n1,2\n1,2,3\n4,5\n1,2,3,4\n", "Row 3 has 3.\n  Row 5 has 4."),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01\x02", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        ("<html><body>Not found</body></html>", "not a table"),
        (b"PK\x03\x04 cut off", "cut off"),
        ("a,b\nüöä,ü".encode()[:-1], "cut off in line 2"),
        ("a,b\nüöä,x\n".encode() + b"\xe9,y\n", "line 3, or has a letter there that is not utf-8"),
    ],
)
def test_a_broken_file_gets_its_cause(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        table_of(tmp_path, content)


def test_a_workbook_is_read_from_the_sheet_with_our_headings(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me", "first"])
    book.active.append(["Made by", "the town"])
    sheet = book.create_sheet("Streets")
    for row in (["Sweeping"], [], [None, "Street", "Frequency"], [None, " Oak Lane", 2.0]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    table = read_table(tmp_path / "a.xlsx", expect=["street", "frequency"])
    assert (table.cells("Street"), table.cells("Frequency")) == (["Oak Lane"], ["2"])
    assert (list(table.row_numbers), table.parts) == ([4], ("Sheet", "Streets"))
    assert read_table(tmp_path / "a.xlsx", sheet="sheet").columns == ("Read me", "first")
    with pytest.raises(InputError, match="It has: Sheet, Streets"):
        read_table(tmp_path / "a.xlsx", sheet="Roads")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1\xa0234", 1234),
        ("1'234.5", 1234.5),
        ("−2e3", -2000),
        ("１２", 12),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1,2,3", "1_0", "1 2", "1,234"])
def test_what_is_no_clear_number_is_refused(text):
    with pytest.raises(ValueError, match=r"number"):
        parse_number(text)


def test_a_columns_other_cells_settle_a_thousand():
    assert parse_number("1,234", decimal_mark(["1,234", "2.5"])) == 1234
    assert parse_number("1,234", decimal_mark(["1,234", "2,5"], ".")) == 1.234
    assert decimal_mark(["1,234"], ".") == decimal_mark(["1.234"], ",") == ""
