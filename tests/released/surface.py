"""Describes the public surface of whichever Vaarweg is installed: its exported names and its commands."""

import ast
import inspect
import textwrap
from enum import Enum
from typing import get_args, get_type_hints

import typer
from pydantic import BaseModel

import vaarweg
from vaarweg.cli import app_with


def parameters(function):
    """As in a signature, with `=` for one that is optional. A keyword-only parameter starts with `:`."""
    if isinstance(function, type) and issubclass(function, BaseModel):
        function.model_rebuild()  # until it is built, a model shows only **data
    marks = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**", "KEYWORD_ONLY": ":"}
    return " ".join(
        marks.get(each.kind.name, "") + each.name + ("" if each.default is each.empty else "=")
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    )


def _members(kind):
    """Without those that it inherits from a library."""
    names = set()
    for base in kind.__mro__:
        if base is not BaseModel and (base is kind or _is_ours(base)):
            names |= {*vars(base), *inspect.get_annotations(base)}
            for function in filter(inspect.isfunction, vars(base).values()):
                names |= _attributes_set_by(function)
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def _is_ours(kind):
    folders = "vaarweg nautical config traffic_rules guidance interfaces onboard simulation"
    return kind.__module__.partition(".")[0] in folders.split()


def _attributes_set_by(function):
    if function.__name__ != "__init__" or function.__code__.co_filename.startswith("<"):
        return set()
    return {
        node.attr
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function))))
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if getattr(node.value, "id", None) == "self"
    }


def names():
    """Each name, with the parameters of what can be called, the value of an enum's member, or null."""
    found = {}
    for name in vaarweg.__all__:
        kind = getattr(vaarweg, name)
        if isinstance(kind, type) and issubclass(kind, Enum):
            found |= {f"{name}.{member.name}": member.value for member in kind}
        elif isinstance(kind, type):
            is_made = not issubclass(kind, Exception) and not getattr(kind, "_is_protocol", False)
            found[f"{name}()" if is_made else name] = parameters(kind) if is_made else None
            for member in _members(kind):
                if inspect.isroutine(method := getattr(kind, member, None)) and callable(method):
                    found[f"{name}.{member}()"] = parameters(method)
                else:
                    found[f"{name}.{member}"] = None
        elif callable(kind):
            found[f"{name}()"] = parameters(kind)
    return found


def _choices(hint):
    if isinstance(hint, type) and issubclass(hint, Enum):
        return [each.value for each in hint]
    return [choice for each in get_args(hint) for choice in _choices(each)]


def commands(command=None, path="vaarweg"):
    """Each command's arguments and flags, written like parameters. A flag that takes no value ends in `!`."""
    command = command or typer.main.get_command(app_with())
    words = []
    for each in command.params:
        optional = "" if each.required else "="
        if each.param_type_name == "argument":
            words.append(f"argument{len([word for word in words if word[0] != ':'])}{optional}")
        else:
            words += [f":{flag}{'!' * each.is_flag}{optional}" for flag in (*each.opts, *each.secondary_opts)]
    found = {path: " ".join(words)}
    hints = get_type_hints(inspect.unwrap(command.callback)) if command.callback else {}
    for each in command.params:
        found |= {f"{path} {each.opts[0]} {choice}": None for choice in _choices(hints.get(each.name))}
    for name, below in getattr(command, "commands", {}).items():
        found |= commands(below, f"{path} {name}")
    return found


def shape(model):
    """A message's JSON schema, without what only describes it."""
    schema = model.model_json_schema()

    def plain(part):
        if isinstance(part, list):
            return list(map(plain, part))
        if not isinstance(part, dict):
            return part
        if "$ref" in part:
            return plain(schema["$defs"][part["$ref"].rpartition("/")[2]])
        return {
            key: {name: plain(each) for name, each in value.items()} if key == "properties" else plain(value)
            for key, value in part.items()
            if key not in ("$defs", "title", "description", "default")
        }

    return plain(schema)
