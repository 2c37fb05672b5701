"""The structural facts about a net as JSON data."""

from dataclasses import asdict, fields, is_dataclass
from typing import Any

from petri_tss.invariants.info import NetInfo
from petri_tss.report.data.schema import SCHEMA, net_summary


def info_data(info: NetInfo) -> dict[str, Any]:
    """What `info --format json` prints: a key for each field of `NetInfo`."""
    data: dict[str, Any] = {"schema": SCHEMA, "net": net_summary(info.net) | {"arcs": info.net.arc_count}}
    for field in fields(info):
        if field.name not in data:
            value: Any = getattr(info, field.name)
            data[field.name] = asdict(value) if is_dataclass(type(value)) else value
    return data
