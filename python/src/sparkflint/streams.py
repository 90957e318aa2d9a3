"""What a streaming query tells of its steps."""

from __future__ import annotations

from typing import Any

__all__ = ["progress"]

_STEP = "sparkflint-"
_TOTALS = ["inputRows", "lateRows", "aheadRows", "invalidRows", "stateBytes"]


def progress(query: Any) -> dict[str, Any] | None:
    """How far a StreamingQuery has come, as of the last batch that Spark remembers. None before the first.

    It has `batch`, `watermark` and `finalUntil` in nanoseconds, `waitingFor`, `stateBytes`, and the totals `inputRows`,
    `lateRows`, `aheadRows` and `invalidRows` since the checkpoint began.
    """
    for batch in reversed(query.recentProgress):
        # A step is made after those that it reads.
        names = sorted((name for name in batch.observedMetrics if name.startswith(_STEP)), key=lambda n: (len(n), n))
        steps = [_by_name(batch.observedMetrics[name]) for name in names]
        if steps and all(step["stateBytes"] is not None for step in steps):
            watermarks = [step["watermark"] for step in steps]
            return {
                "batch": batch.batchId,
                "watermark": None if None in watermarks else min(watermarks),
                "finalUntil": steps[-1]["finalUntil"],
                "waitingFor": next((step["waitingFor"] for step in steps if step["waitingFor"]), None),
                **{name: sum(step[name] for step in steps) for name in _TOTALS},
            }
    return None


def _by_name(row: Any) -> dict[str, Any]:
    members: dict[str, Any] = row.asDict()
    # Spark Connect gives a row's values and its schema, in place of its columns.
    if "values" not in members:
        return members
    return {field["name"]: value for field, value in zip(members["schema"]["fields"], members["values"])}
