"""What is guessed about a file, seen through `inspect`, which needs no Spark."""

import bz2
import gzip
import lzma

import pytest

from recloom_jobs.core.errors import InputError

CLEAN = 'user,item,rating,note\nu1,007,4.5,"Café, ""x"""\nu2,012,1234.5,Über\nu3,113,3,plain text\n'
ROWS = [("u1", "007", 4.5, 'Café, "x"'), ("u2", "012", 1234.5, "Über"), ("u3", "113", 3, "plain text")]
BODY = CLEAN.partition("\n")[2]


def with_separator(separator):
    return CLEAN.replace(",", separator).replace(f"é{separator}", "é,")


SAVED_AS = {
    "clean": (CLEAN, []),
    **{repr(separator): (with_separator(separator), []) for separator in ("\t", ";", "|", "::", ", ", "\x01")},
    "spaces": (with_separator("  ").replace("plain text", '"plain text"'), []),
    "no header": (BODY, []),
    "crlf": (CLEAN.replace("\n", "\r\n"), []),
    "cr": (CLEAN.replace("\n", "\r").rstrip(), []),
    "blank rows": ("\n" + CLEAN.replace("\nu2", '\n  \n,,,\n"","","",""\nu2') + "\n\x1a", []),
    "separator at the end": (CLEAN.replace("\n", ",\n"), []),
    "separator at the end of rows only": (CLEAN.replace(BODY, BODY.replace("\n", ",\n")), []),
    "backslashes": (CLEAN.replace('""x""', '\\"x\\"'), []),
    "sep line": ("sep=;\n" + with_separator(";"), []),
    "code fence": (f"```csv\n{CLEAN}```\n", []),
    "decimal commas": (
        with_separator(";").replace("1234.5", "1.234;5").replace("4.5", "4,5").replace("4;5", "4,5"),
        [],
    ),
    "thousands": (CLEAN.replace("1234.5", '"1,234.5"'), []),
    "title": ("Ratings, all shops\n\n" + CLEAN, ["skipped-title"]),
    "padded title": ("Ratings,,,\nExported,2024-01-31,,\n,,,\n" + CLEAN, ["skipped-title"]),
    "title and no header": ("My ratings\n" + BODY, ["skipped-title"]),
    "comments": ("# one\n# two\n# three\n# four\n# five\n# six\n" + CLEAN, ["skipped-title"]),
    "units": (CLEAN.replace(BODY, ",,(stars),\n" + BODY), ["skipped-units-row"]),
    "totals": (CLEAN + "Total,,1242,\n", ["skipped-totals-row"]),
    **{name: (CLEAN.encode(name), []) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "latin-1": (CLEAN.encode("latin-1"), ["guessed-encoding"]),
    "a stray byte": (CLEAN.encode().replace("é".encode(), b"\xe9"), ["guessed-encoding"]),
    **{module.__name__: (module.compress(CLEAN.encode()), []) for module in (gzip, bz2, lzma)},
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_clean_table(inspect, form):
    content, warnings = SAVED_AS[form]
    found = inspect(content)
    assert (found["values"], found["rows"], found["codes"]) == (ROWS, 3, warnings)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Beyoncé", "Motörhead", "Don’t Stop – Live", "€uro"]),
        ("cp1251", ["Группа крови", "Звезда по имени Солнце", "Машина времени", "Спокойная ночь"]),
        ("koi8_r", ["Группа крови", "Звезда по имени Солнце", "Машина времени", "Спокойная ночь"]),
        ("cp1250", ["Małgorzata Ostrowska", "Czesław Niemen", "Dziwny jest ten świat", "Mogę wszystko, książę"]),
        ("cp1253", ["Μίκης Θεοδωράκης", "Τα παιδιά του Πειραιά", "Η αγάπη είναι ζάλη"]),
        ("cp932", ["坂本龍一", "戦場のメリークリスマス", "宇多田ヒカル", "となりのトトロ"]),
        ("gbk", ["月亮代表我的心", "我们的时光", "一生有你", "中国人民大学出版社"]),
        ("cp949", ["강남스타일", "방탄소년단", "사랑을 했다", "너의 의미는 무엇인가"]),
    ],
)
def test_legacy_code_pages_are_guessed_with_a_warning(inspect, encoding, names):
    content = "".join(f"{number}\t{name}\n" for number, name in enumerate(names)).encode(encoding)
    guessed, told = inspect(content), inspect(content, encoding=encoding)
    assert guessed["values"] == told["values"] == list(enumerate(names))
    assert (guessed["codes"], told["codes"]) == (["guessed-encoding"], [])


@pytest.mark.parametrize(
    ("content", "header", "rows"),
    [
        ("who,what\nu1,i1\nu2,i2\n", True, [("u1", "i1"), ("u2", "i2")]),
        ("user,item\nann,tea\n", True, [("ann", "tea")]),
        ("ann,tea\nbob,jam\n", False, [("ann", "tea"), ("bob", "jam")]),
        ("ann,tea,NA\nbob,jam,2\ncy,ham,3\n", False, [("ann", "tea", None), ("bob", "jam", 2), ("cy", "ham", 3)]),
        ("u1,i1,oops\nu2,i2,2\nu3,i3,3\n", False, [("u1", "i1", "oops"), ("u2", "i2", "2"), ("u3", "i3", "3")]),
        ("Ann Lee,\nBob Ray,2\nCy Orr,3\n", False, [("Ann Lee", None), ("Bob Ray", 2), ("Cy Orr", 3)]),
        (",who,n\n0,ann,5\n1,bob,6\n", True, [(0, "ann", 5), (1, "bob", 6)]),
        ("country,2023,2024\nSE,1.5,2.5\nNO,3.5,4.5\n", True, [("SE", 1.5, 2.5), ("NO", 3.5, 4.5)]),
        ("1,2,3\n", False, [(1, 2, 3)]),
        ("1;4,5\n2;3,5\n", False, [(1, 4.5), (2, 3.5)]),
        ("1,Up,A|B\n2,It,C|D\n", False, [(1, "Up", "A|B"), (2, "It", "C|D")]),
        (
            "1\tCrosby, Stills, Nash\n2\tEarth, Wind, Fire\n",
            False,
            [(1, "Crosby, Stills, Nash"), (2, "Earth, Wind, Fire")],
        ),
        ("name\nAnn Lee\nBob Ray\n", True, [("Ann Lee",), ("Bob Ray",)]),
        (
            "1 2 2024-01-31T10:00:00Z\n3 4 2024-01-31T10:00:00Z\n",
            False,
            [(n, n + 1, "2024-01-31T10:00:00.000Z") for n in (1, 3)],
        ),
        ('1\t"Heroes"\n2\t"Weird Al" Y\n3\t12" mix\n', False, [(1, '"Heroes"'), (2, '"Weird Al" Y'), (3, '12" mix')]),
        ('id,text\n1,"a\r\n\r\n2,b"\n3,c\n', True, [(1, "a\n\n2,b"), (3, "c")]),
        ('id,"long\nname"\n1,a\n2,b\n', True, [(1, "a"), (2, "b")]),
        ("band,n\nToto,5\nTool,6\nTotal,7\n", True, [("Toto", 5), ("Tool", 6), ("Total", 7)]),
        ("band,n\nToto,5\nTool,6\nTotal,11\n", True, [("Toto", 5), ("Tool", 6)]),
    ],
)
def test_close_calls(inspect, content, header, rows):
    found = inspect(content)
    assert (found["header"], found["values"]) == (header, rows)


@pytest.mark.parametrize(
    ("content", "options", "rows"),
    [
        ("a|b,c\nd|e,f\n", {"separator": ","}, [("a|b", "c"), ("d|e", "f")]),
        ("a,b\nc,d\n", {"header": True}, [("c", "d")]),
        ("user,n\nu,1\n", {"header": False}, [("user", "n"), ("u", "1")]),
        ("1,2\n3,4\n5,6\n", {"skip_lines": 2}, [(5, 6)]),
        ("Ann Lee\nBob Ray,2\nCy Orr,3\n", {"skip_lines": 0, "on_bad_rows": "skip"}, [("Bob Ray", 2), ("Cy Orr", 3)]),
        ('1,"a"\n', {"quotes": "none"}, [(1, '"a"')]),
        ("a,1\nb,2\nTotal,3\n", {"totals_row": False}, [("a", 1), ("b", 2), ("Total", 3)]),
        ("a,1\nAll,1\n", {"totals_row": True}, [("a", 1)]),
        ("1 , a \n", {"trim": False}, [(1, " a ")]),
        ("1;1.234\n", {"decimal": ","}, [(1, 1234)]),
        ("1,01/02/2024\n", {"date_order": "monthFirst"}, [(1, "2024-01-02T00:00:00.000Z")]),
        ("time\n45322\n", {"numeric_time": "spreadsheet"}, [("2024-01-31T00:00:00.000Z",)]),
        ("user,n\n?,?\nNA,1\n", {"null_values": ["?"]}, [(None, None), ("NA", 1)]),
    ],
)
def test_options_overrule_guesses(inspect, content, options, rows):
    assert inspect(content, **options)["values"] == rows


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("at\n01/02/2024\n", "ambiguous-date", "'01/02/2024' of column 'at'"),
        ("at\n13/02/2024\n02/13/2024\n", "ambiguous-date", "day first in '13/02/2024'"),
        ("id;n\n1;1.234\n", "ambiguous-number", "'1.234' of column 'n'"),
        ("id,n\n1,2\n\n3,4,5\n6,7\n", "bad-row", "line 4 of"),
        ("1,2,3\n4,5\n6,7\n8,9\n", "bad-row", "line 1 of"),
        ("1\n4,5\n6,7\n8,9\n", "bad-row", "line 1 of"),
        ("user,item\n", "empty-file", "no rows"),
        ("\n \n", "empty-file", "no rows"),
        (b"PK\x03\x04\x14\x00", "wrong-format", "workbook"),
        (bytes(range(256)) * 9, "wrong-format", "not a text file"),
        (gzip.compress(b"1,2\n" * 99)[:-12], "unreadable-file", "ended before"),
    ],
)
def test_stops_and_names_the_cause(inspect, content, code, words):
    with pytest.raises(InputError) as caught:
        inspect(content)
    assert caught.value.code == code
    assert words in caught.value.message
