import gzip
import os
import random
from datetime import UTC, datetime

import pyarrow.parquet as pq
import pytest

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading import Csv

COLUMNS = {"user": "string", "plays": "double"}
# Longer than any sample.
FILLER = b"someone with a rather long name,1\n" * 9_000


def test_a_clean_file_takes_one_job(spark, write, read):
    source = Csv(write("x,Plays , USER\n,1.5,NA\n,2,it's ${a}\\\n"), COLUMNS)
    spark.sparkContext.setJobGroup("clean", "")
    try:
        outcome = read(source)
    finally:
        spark.sparkContext.setLocalProperty("spark.jobGroup.id", None)
    assert (outcome.rows, outcome.warnings) == ([("NA", 1.5), ("it's ${a}\\", 2.0)], {})
    assert len(spark.sparkContext.statusTracker().getJobIdsForGroup("clean")) == 1


def test_the_files_of_a_folder_may_all_differ(write, read, tmp_path):
    files = {
        "k=1/a b[1].csv": "\ufeffuser,plays\r\na,1\r\n\r\nuser,plays\r\n".encode(),
        "k=2/b.csv": "Report\n\nplays;user\n2,5;é\n1.000;b\nTotal;\n".encode("utf-16"),
        "k=3/c.CSV.GZ": gzip.compress(b'"c\r\n""d""",3\n'),
        "k=4/d:e.csv": b"\xe9::4\r",
        "k=5/empty.csv": b"",
        "k=5/header.csv": b"user,plays\n",
    }
    for name, content in files.items():
        write(content, f"日本 (1)/{name}")
    outcome = read(Csv(str(tmp_path / "日本 (1)"), {**COLUMNS, "k": "int"}))
    assert sorted(outcome.rows) == [("a", 1, 1), ("b", 1000, 2), ('c\n"d"', 3, 3), ("é", 2.5, 2), ("é", 4, 4)]
    assert set(outcome.warnings) == {
        "skipped-title",
        "skipped-totals-row",
        "guessed-encoding",
        "skipped-repeated-header",
    }


def test_what_the_sample_missed_is_still_read(write, read, tmp_path):
    late = {"a": b"\xe9,2\n", "b": b'"two\nlines",3\n', "c": b'"a \\"b\\", c",4\n', "d": b'd,"5,5"\n'}
    for name, row in late.items():
        write(FILLER + row + FILLER, f"late/{name}.csv")
    write(gzip.compress(FILLER + b"Total,9000\n"), "late/e.csv.gz")
    outcome = read(Csv(str(tmp_path / "late/*.csv*"), COLUMNS))
    assert len(outcome.rows) == 9 * 9_000 + 4
    assert {row for row in outcome.rows if row[1] != 1} == {("é", 2), ("two\nlines", 3), ('a "b", c', 4), ("d", 5.5)}
    assert set(outcome.warnings) == {"guessed-encoding", "skipped-totals-row"}


def test_a_bad_row_stops_the_run_with_its_place(write, read):
    path = write('Title\nuser,plays\n"a\nb",1\n\nc,many\nd,2\n', "é x.csv")
    with pytest.raises(InputError) as caught:
        read(Csv(path, COLUMNS))
    assert caught.value.code == "bad-row"
    assert (
        str(caught.value) == f"Cannot read line 6 of {path}: column 'plays' holds 'many', which is not a finite number."
    )


def test_skipped_rows_are_counted_and_kept(write, read):
    path = write(b"user,plays\na,1\nb,n/a\n\xff,1\n,2\nc,NaN\nd,inf\ne\nf,1,2\n\xef\xbf\xbd,3\n")
    outcome = read(Csv(path, {"user": "string", "plays": "double?"}, on_bad_rows="skip", encoding="utf-8"))
    assert (outcome.rows, outcome.bad_rows) == ([("a", 1), ("b", None), ("\ufffd", 3)], 6)
    assert f"{outcome.output}/bad-rows. Cannot read line 4 " in outcome.warnings["skipped-bad-rows"]
    assert outcome.warnings["null-words"].startswith("In 1 of the rows")
    assert [tuple(row.values())[1:] for row in pq.read_table(outcome.output / "bad-rows").to_pylist()] == [
        ("\ufffd,1", None, None, "it is not valid utf-8"),
        (",2", "user", "", "it has no value"),
        ("c,NaN", "plays", "NaN", "it is not a finite number"),
        ("d,inf", "plays", "inf", "it is not a finite number"),
        ("e", None, None, "its number of fields is 1, not 2"),
        ("f,1,2", None, None, "its number of fields is 3, not 2"),
    ]


def test_a_gzip_file_that_is_cut_short_is_named(write, read):
    numbers = random.Random(1)
    content = gzip.compress("".join(f"{numbers.random()},1\n" for _ in range(30_000)).encode())
    with pytest.raises(InputError, match=r"cut\.csv\.gz cannot be read"):
        read(Csv(write(content[:-100], "cut.csv.gz"), COLUMNS))


def test_other_files_and_later_rows_settle_the_date_order(write, read, no_spark, tmp_path):
    columns = {"n": "int", "at": "timestamp"}
    same_day = "1,01/02/2024\n" * 30_000
    Csv(write(same_day + "2,13/02/2024\n" + same_day), columns).check(no_spark)
    write("1,01/02/2024\n", "days/a.csv")
    write("2,02/13/2024\n", "days/b.csv")
    assert min(read(Csv(str(tmp_path / "days"), columns)).rows) == (1, datetime(2024, 1, 2, tzinfo=UTC))


@pytest.mark.parametrize(
    ("content", "columns", "code", "words"),
    [
        ("userID,plays\n1,2\n", {"usrID": "int", "plays": "int"}, "unknown-column", "Did you mean 'userID'?"),
        ("who,plays\nann,tea\n", COLUMNS, "unknown-column", "Its columns are 'who', 'plays'."),
        ("a,b\n1,2\n", COLUMNS, "unknown-column", "header: false and skipLines: 1"),
        ("1,2\n", {**COLUMNS, "third": "int"}, "unknown-column", "no column 3 for 'third'"),
        ("user,plays,plays\n1,2,3\n", COLUMNS, "ambiguous-column", "Columns 2 and 3"),
        ("at\n45322\n", {"at": "timestamp"}, "ambiguous-time", "numericTime"),
        ("at\n1706659200\n1706659200000\n", {"at": "timestamp"}, "ambiguous-time", "'1706659200'"),
        ('user,plays\na,"1,234"\n', COLUMNS, "ambiguous-number", "decimal"),
        ("", COLUMNS, "empty-file", "no rows"),
        ("user,plays\n", COLUMNS, "empty-file", "no rows"),
        ('{"user": 1, "plays": 2}\n', COLUMNS, "wrong-format", "jsonLines()"),
        pytest.param("a,1\n" + "x" * (9 << 20), COLUMNS, "line-too-long", "Line 2", id="long"),
        pytest.param("1," * 10_001, COLUMNS, "too-many-columns", "10,000", id="wide"),
    ],
)
def test_refusals_come_before_spark(write, refusal, content, columns, code, words):
    error = refusal(Csv(write(content), columns))
    assert error.code == code
    assert words in f"{error.message} {error.fix}"


def test_an_unknown_encoding_is_refused(write, refusal):
    assert refusal(Csv(write("a,1\n"), COLUMNS, encoding="base64")).code == "unknown-encoding"


def test_the_fingerprint_is_names_sizes_and_times(write, no_spark, tmp_path, monkeypatch):
    path = write("a,1\n", "plays/a.csv")
    os.utime(path, ns=(5_000, 5_000))
    monkeypatch.chdir(tmp_path)
    assert Csv("plays", COLUMNS).fingerprint(no_spark) == [[path, 4, 5_000]]
    with pytest.raises(InputError) as caught:
        Csv("play/a.csv", COLUMNS).fingerprint(no_spark)
    assert (caught.value.code, caught.value.fix) == ("missing-file", f"Did you mean {tmp_path}/plays?")


def test_a_folder_that_the_path_spells_out_gives_no_column(write, refusal):
    path = write("plays\n1\n", "user=ann/a.csv")
    assert refusal(Csv(path, COLUMNS)).code == "unknown-column"


def test_a_stray_number_among_dates_is_a_bad_row(write, read):
    with pytest.raises(InputError, match=r"line 3 .* holds '2024', which is not a time"):
        read(Csv(write("at\n2024-01-31\n2024\n2024-02-01\n"), {"at": "timestamp"}))


@pytest.mark.parametrize(
    ("usual", "late", "kind", "code"),
    [
        ("a,1700000000000\n", "b,1700000000\n", "timestamp", "ambiguous-time"),
        ("a;1\n", "b;1.234\n", "double", "ambiguous-number"),
    ],
)
def test_a_late_value_that_the_guess_would_misread_stops_the_run(write, read, usual, late, kind, code):
    with pytest.raises(InputError) as caught:
        read(Csv(write(usual * 100_000 + late + usual * 100_000), {"name": "string", "value": kind}))
    assert caught.value.code == code


@pytest.mark.parametrize("options", [{"skip_lines": 1}, {"totals_row": True}])
def test_a_row_with_the_text_of_a_skipped_line_is_kept(write, read, options):
    path = write("u1,a\nu2,b\nu1,a\nu3,c\nu1,a\n")
    outcome = read(Csv(path, {"user": "string", "item": "string"}, header=False, **options))
    assert sorted(outcome.rows) == [("u1", "a"), ("u1", "a"), ("u2", "b"), ("u3", "c")]
    assert outcome.warnings == {}
