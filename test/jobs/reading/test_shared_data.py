import csv
import gzip
from collections import Counter
from datetime import UTC, datetime

import pytest

from recloom_jobs.reading import Csv

# For each file: its separator, encoding, whether it has a header, and its columns.
FILES = {
    "lastfm-2k/user_artists.dat": ("\t", "utf-8", True, "userID:string artistID:string weight:double"),
    "lastfm-2k/artists.dat": ("\t", "utf-8", True, "id:int name:string url:string pictureURL:string?"),
    "lastfm-2k/tags.dat": ("\t", "cp1252", True, "tagID:int tagValue:string"),
    "lastfm-2k/user_taggedartists.dat": (
        "\t",
        "utf-8",
        True,
        "userID:int artistID:int tagID:int day:int month:int year:int",
    ),
    "lastfm-1k/listens.tsv": ("\t", "utf-8", False, "u:string at:timestamp a:string? an:string t:string? tn:string"),
    "gowalla/train.tsv.gz": ("\t", "utf-8", False, "user:int item:int"),
    "gowalla/test.tsv.gz": ("\t", "utf-8", False, "user:int item:int"),
    "ml-latest-small/ratings.csv": (",", "utf-8", True, "userId:int movieId:long rating:double timestamp:timestamp"),
    "ml-latest-small/movies.csv": (",", "utf-8", True, "movieId:int title:string genres:string"),
    "movietweetings/ratings.dat": ("::", "utf-8", False, "user:int movie:string rating:int at:timestamp"),
    "movietweetings/movies.dat": ("::", "utf-8", False, "movie:string title:string genres:string?"),
    "msd-taste/triplets.txt": ("\t", "utf-8", False, "user:string song:string plays:int"),
    "audioscrobbler/user_artist_data_small.txt": (" ", "utf-8", False, "user:int artist:int plays:int"),
    "audioscrobbler/artist_data_small.txt": ("\t", "utf-8", False, "artist:int name:string"),
}
CONVERTERS = {
    "string": str,
    "int": int,
    "long": int,
    "double": float,
    "timestamp": lambda text: (
        datetime.fromtimestamp(int(text), UTC) if text.isdigit() else datetime.fromisoformat(text)
    ),
}


def test_the_list_has_every_data_file(shared_data):
    found = {str(path.relative_to(shared_data)) for path in shared_data.glob("*/*")}
    assert {name for name in found if not name.lower().endswith(("readme.txt", "license"))} == set(FILES)


@pytest.mark.parametrize("name", FILES)
def test_reads_every_value_with_no_options(shared_data, read, name):
    separator, encoding, has_header, declared = FILES[name]
    columns = dict(column.split(":") for column in declared.split())
    with (gzip.open if name.endswith(".gz") else open)(shared_data / name, "rt", encoding=encoding) as stream:
        rows = list(csv.reader(stream) if separator == "," else (line.rstrip("\n").split(separator) for line in stream))
    converters = [CONVERTERS[spelled.rstrip("?")] for spelled in columns.values()]
    expected = [
        [convert(text.strip(" \u00a0")) if text else None for text in texts]
        for convert, texts in zip(converters, zip(*rows[has_header:], strict=True), strict=True)
    ]

    outcome = read(Csv(str(shared_data / name), columns))

    assert Counter(outcome.rows) == Counter(zip(*expected, strict=True))
    assert list(outcome.warnings) == ([] if encoding == "utf-8" else ["guessed-encoding"])
