"""Writing TOML, which the standard library only reads."""

import json
from collections.abc import Mapping


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # JSON alone allows a bare DEL


def toml_document(document: Mapping[str, object]) -> str:
    """A mapping becomes a table, and a list of mappings an array of tables."""
    keys, tables = list[str](), list[str]()
    for key, value in document.items():
        if isinstance(value, Mapping):
            tables.append(f"\n[{key}]\n{_pairs(value)}")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            tables += [f"\n[[{key}]]\n{_pairs(each)}" for each in value]
        else:
            keys.append(_pairs({key: value}))
    return "".join(keys + tables)


def _pairs(table: Mapping[str, object]) -> str:
    return "".join(f"{key} = {toml_value(value)}\n" for key, value in table.items())
