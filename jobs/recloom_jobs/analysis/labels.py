import pyarrow as pa
import pyarrow.compute as pc


def by_frequency(labels: pa.ChunkedArray, most: int) -> dict[str, int]:
    """The most frequent labels, with their counts. Ties go to the label that sorts first."""
    counts = pa.Table.from_struct_array(pc.value_counts(labels.drop_null()))
    first = counts.sort_by([("counts", "descending"), ("values", "ascending")])[:most]
    return dict(zip(first["values"].to_pylist(), first["counts"].to_pylist(), strict=True))
