"""Points as a few long strings. A report is written again after every stage, and lists of numbers would be slow."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recloom_jobs.core.arrays import Float64s

_OTHER_LABEL, _NO_LABEL = 254, 255
_STEPS = 65_535
_MAX_NAME_LENGTH = 80


def pack_points(
    points: Float64s, names: pa.ChunkedArray, labels: pa.ChunkedArray, listed: Sequence[str]
) -> dict[str, Any]:
    low, high = points.min(axis=0), points.max(axis=0)
    steps = np.rint((points - low) / np.where(high > low, high - low, 1) * _STEPS).astype("<u2")
    codes = pc.index_in(labels, pa.array(listed, pa.string())).fill_null(_OTHER_LABEL)
    lines = pc.replace_substring_regex(pc.utf8_slice_codeunits(names, 0, _MAX_NAME_LENGTH), r"\p{Cc}", " ")
    return {
        "x": _base64(steps[:, 0]),
        "y": _base64(steps[:, 1]),
        "bounds": {"x": [low[0], high[0]], "y": [low[1], high[1]]},
        "label": _base64(pc.if_else(labels.is_valid(), codes, _NO_LABEL).to_numpy().astype(np.uint8)),
        "names": "\n".join(lines.to_pylist()),
    }


def _base64(values: Any) -> str:
    return base64.b64encode(values.tobytes()).decode()
