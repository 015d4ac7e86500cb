import pytest

from rfidtui.core.errors import InputError
from rfidtui.jobs.wizards.batch_csv import LARGEST, CsvFile
from rfidtui.jobs.wizards.batch_records import MOST_RECORDS, make_records

CLEAN = "order,text,note\n4711,Größe 1,a\n4712,00123,b\n"
EXPECTED = [b"Gr\xf6\xdfe 1", b"00123\0\0"]


@pytest.fixture
def read(tmp_path):
    def read(content, column=None, form="text"):
        path = tmp_path / "tags.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        file = CsvFile(path)
        return make_records(file.column(column or file.evident_column), form, "tags.csv")

    return read


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "decomposed letters": CLEAN.replace("ö", "o\u0308"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "letter case": CLEAN.replace("text", "TEXT"),
    "stray spaces": CLEAN.replace(",", " , "),
    "semicolons": CLEAN.replace(",", ";").replace("4711", "47,11"),
    "empty rows": "\n,,\n" + CLEAN.replace("a\n", "a\n,,\n\n") + ",,\n",
    "title": "Tags for line 3, March\n\n" + CLEAN.replace(",", ";"),
    "padded title": "Tags for line 3,,\n" + CLEAN,
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "kept as text": CLEAN.replace("00123", '="00123"').replace("Größe", "'Größe"),
    "one column": "Line 3\ntext\nGröße 1\n00123",
    "header again": CLEAN.replace("a\n", "a\norder,text,note\n"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, form):
    assert read(SAVED[form]).data == EXPECTED


def test_letters_beyond_ascii_are_shown_to_be_checked(read):
    assert "Line 2, 'Größe 1'" in read(CLEAN).warnings[0]


def test_a_column_by_name_or_with_no_header_by_number(read):
    assert read(CLEAN, "Order").data == [b"4711", b"4712"]
    assert read("7;0x00AB\n8;00 AC\n", "2", "hex").data == [b"\0\xab", b"\0\xac"]


def test_a_comma_in_the_only_column_stays(read):
    assert read("text\nA,1\nB,2\n").data == [b"A,1", b"B,2"]


@pytest.mark.parametrize(
    ("content", "form", "message"),
    [
        ("hex\n00123E44\n1.23E+45\n", "hex", r"line 3: .*spreadsheet"),
        ("n;text\n1;1,23E+45\n", "text", r"line 2: .*spreadsheet"),
        ("hex\n001234\n1235\n", "hex", r"line 3: .*leading zeros"),
        ("hex\n\n123\n", "hex", r"line 3: .*leading zeros"),
        ("text\nA\nB\nA\n", "text", r"line 4: .*same as that of line 2"),
        ("n,text\n1,A\n2,\n", "text", r"line 3: The record is empty"),
        ("n,text\n1,A\n2,B,C\n", "text", r"line 3: .*more cells"),
        ('n,text\n1,"A\n2,B\n', "text", r"line 2: .*quote"),
        ("text\nŁódź\n", "text", r"line 2: .*Windows-1252"),
        ("text\nGröße\n".encode() + b"\xff", "text", r"line 2: .*another encoding"),
        ("text\n", "text", "no records"),
        ("\n,,\n", "text", "is empty"),
        (b"PK\x03\x04", "text", "workbook"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line(read, content, form, message):
    with pytest.raises(InputError, match=message):
        read(content, form=form)


def test_a_value_is_not_taken_for_the_header(tmp_path):
    (path := tmp_path / "tags.csv").write_text("serial,kind\nA1,text\nA2,number\n")
    assert CsvFile(path).evident_column is None


def test_an_unknown_column_suggests_the_nearest(read):
    with pytest.raises(InputError, match="Did you mean order"):
        read(CLEAN, "ordre")


def test_the_limits(read, tmp_path):
    rows = "text\n" + "".join(f"{n}\n" for n in range(MOST_RECORDS))
    assert len(read(rows).data) == MOST_RECORDS
    with pytest.raises(InputError, match="more than 100,000 rows"):
        read(rows + "one more\n")
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(LARGEST + 1)
    with pytest.raises(InputError, match="larger than 50 MB"):
        CsvFile(tmp_path / "large.csv")


def test_one_long_record_does_not_blow_up_all_the_others(read):
    with pytest.raises(InputError, match="line 2: This record has 8000 bytes"):
        read("\n".join(["text", "x" * 8000, *map(str, range(7000))]))


def test_a_row_may_be_as_wide_as_a_spreadsheet_and_no_wider(read):
    assert read(f"text{',' * 16_383}\nA{',' * 16_383}\n").data == [b"A"]
    with pytest.raises(InputError, match="line 1: This row has over 16,384 cells"):
        read(f"text{',' * 16_384}\nA\n")
