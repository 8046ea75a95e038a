"""The JSON Schema of an instance, generated from its types.

`python -m dfjsp.problem.formats.schema` prints it; the package ships it as `instance.schema.json`.
"""

import json
from typing import Any

import msgspec

from .. import limits
from ..format_names import INSTANCE_FORMATS
from ..instance import Instance
from ..parts import SHOP_RULES
from .files import json_text


def instance_schema() -> dict[str, Any]:
    """The schema. That names are unique and declared is beyond it; `read` checks that."""
    parts = json.loads(json.dumps(msgspec.json.schema(Instance)))["$defs"]  # Tuples become lists.
    for part in parts.values():
        part["description"] = part["description"].partition("\n")[0]
        for name, field in part["properties"].items():
            _narrow(field, may_be_empty=name in ("machines", *SHOP_RULES))
    top = parts.pop("Instance")
    top["required"].remove("name")
    top["properties"] = {
        "$schema": {"type": "string"},
        "format": {"enum": list(INSTANCE_FORMATS)},
        **top["properties"],
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **top, "$defs": parts}


def _narrow(field: dict[str, Any], *, may_be_empty: bool = False) -> None:
    """Add the rules that the types alone do not state."""
    if {"type": "string"} in field.get("anyOf", ()):
        del field["anyOf"]
        field.update(type=["string", "null"], maxLength=limits.MAX_NAME_LENGTH)
    elif "anyOf" in field:
        kind = ["number", "null"] if {"type": "null"} in field["anyOf"] else "number"
        field.update(type=kind, minimum=0, maximum=limits.MAX_NUMBER)
        field["anyOf"] = [{"const": 0}, {"minimum": limits.MIN_NUMBER}]
    elif field.get("type") == "string":
        field["maxLength"] = limits.MAX_NAME_LENGTH
    elif field.get("type") == "array":
        if not may_be_empty:
            field["minItems"] = 1
        elif "$ref" not in field["items"]:
            field["uniqueItems"] = True
        _narrow(field["items"])


if __name__ == "__main__":
    print(json_text(instance_schema()), end="")
