"""Records as spreadsheets and people save them."""

from datetime import date, datetime, time

import openpyxl
import pytest

from prpp.model.errors import InputError
from prpp.sources.records.reader import open_records, read_records

DAY = date(2027, 3, 16)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "records.csv").write_text(text, encoding="utf-8")
        return read_records(open_records(tmp_path / "records.csv"), **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "date,truck,hours,tonnes\n2027-03-16,A,7.5,12.34",
        "Weighbridge, March\n\nDatum;Fahrzeug;Stunden;Netto (kg)\n16.03.2027;A;7,5;12.340",
        'Report Date,Vehicle,Duration,Gross (lb),Net (lb)\n3/16/27,A,7:30,"60,000","27,205"',
        'date,truck,minutes,weight\n"Tue, 16 March 2027",A,450,"12,340 kg"',
        "date,truck,hours,weight,unit\n16. März 2027,A,7 h 30,12340,KG",
        "date,truck,hours,Weight (short tons)\n46462,A,7.5 h,13.6025",
        "date,truck,hours,t\n2027-03-16T14:05:00,A,07:30:00,12.340",
    ],
)
def test_one_record_in_many_spellings(read, text):
    (entry,) = read(text).entries
    assert (entry.date, entry.truck, entry.hours) == (DAY, "A", 7.5)
    assert entry.kg == pytest.approx(12_340, abs=1)


@pytest.mark.parametrize(
    ("out", "back", "minutes"),
    [
        ("6:30", "14:00", 450),
        ("6:30 AM", "2 pm", 450),
        ("0630", "14.00", 450),
        ("22:00", "5:30", 450),
    ],
)
def test_times_out_and_back(read, out, back, minutes):
    (entry,) = read(f"date,round,time out,time back\n2027-03-16,A,{out},{back}").entries
    assert entry.back - entry.out == minutes


def test_a_workbook_with_its_own_dates_and_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Truck", "Out", "Back", "Tonnes"])
    book.active.append([datetime(2027, 3, 16), 2, time(6, 30), datetime(2027, 3, 16, 14), 8.125])
    book.save(tmp_path / "records.xlsx")
    (entry,) = read_records(open_records(tmp_path / "records.xlsx")).entries
    assert entry[1:-1] == (DAY, "2", "", "", None, 390, 840, 8125)


def test_what_is_ambiguous_must_be_chosen(read):
    text = "date,truck,tons\n03/04/2027,A,10"
    with pytest.raises(InputError, match="day or the month first"):
        read(text, unit="tonnes")
    with pytest.raises(InputError, match="unit of its weights"):
        read(text, dates="month-first")
    (entry,) = read(text, dates="month-first", unit="short-tons").entries
    assert (entry.date, round(entry.kg)) == (date(2027, 3, 4), 9072)


def test_nothing_is_dropped_without_a_word(read):
    found = read("date,truck,hours,yard\n2027-03-16,A,7,N\n,B,long,S\nTotal,,15,")
    assert [entry.date for entry in found.entries] == [DAY, DAY]
    assert found.entries[1].faults == {"hours": "'long' is not a number"}
    assert [str(rows) for rows in found.unreadable] == ["Row 4: 'Total' is not a date."]
    assert "yard" in str(found.notes) and "Row 3: the date is empty" in str(found.notes)
