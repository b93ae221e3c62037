"""Everything that a program can rely on besides the spec: Python names, commands and settings.

To record a release: `python -m tests.releases.surface tests/releases/<commit>`.
"""

import dataclasses
import inspect
import json
import sys
from pathlib import Path
from typing import Unpack, get_args, get_origin

import typer
from pydantic import BaseModel

import goulot
from goulot.api.spec_files import spec_files
from goulot.cli import app
from goulot.settings import Settings


def current_spec():
    return json.loads(spec_files()["openapi-3.1.json"])


def current_surface():
    """Each name, with what a caller may assume of it."""
    surface = {}
    for name in goulot.__all__:
        item = getattr(goulot, name)
        surface |= dict(_class(name, item) if inspect.isclass(item) else _function(name, item))
    surface |= dict(_command("goulot", typer.main.get_command(app)))
    surface |= {f"GOULOT_{name.upper()}": {} for name in Settings.model_fields}
    return surface


def _function(name, function):
    yield name, {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if get_origin(parameter.annotation) is Unpack:
            (keywords,) = get_args(parameter.annotation)
            yield from ((f"{name} {key}", {"by_name": True}) for key in keywords.__annotations__)
            continue
        facts = {"by_name": parameter.kind != parameter.POSITIONAL_ONLY}
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            facts["position"] = position
        if parameter.default is parameter.empty:
            facts["required"] = True
        else:
            facts["default"] = repr(parameter.default)
        yield f"{name} {parameter.name}", facts


def _class(name, kind):
    yield name, {f"is a {base.__name__}": True for base in kind.__mro__ if _is_public(base)}
    if issubclass(kind, BaseModel):
        yield from _fields(name, kind)
    for owner in reversed(kind.__mro__):
        if owner.__module__.startswith("goulot."):
            for member, value in vars(owner).items():
                is_public = member in ("__init__", "__enter__") or not member.startswith("_")
                if is_public and inspect.isfunction(value):
                    yield from _function(f"{name}.{member}", value)


def _is_public(base):
    return base.__name__ in goulot.__all__ or base.__module__ == "builtins" or base is BaseModel


def _fields(name, model):
    """Those of the models inside it too. The spec says which are required."""
    if dataclasses.is_dataclass(model):
        fields = {field.name: field.type for field in dataclasses.fields(model)}
    else:
        fields = {key: field.annotation for key, field in model.model_fields.items()}
    for key, annotation in fields.items():
        yield f"{name}.{key}", {}
        for inner in _models_in(annotation):
            if inner.__name__ not in goulot.__all__:
                yield from _fields(f"{name}.{key}", inner)


def _models_in(annotation):
    is_class = inspect.isclass(annotation) and not get_args(annotation)
    if is_class and (issubclass(annotation, BaseModel) or dataclasses.is_dataclass(annotation)):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _command(name, command):
    yield f"$ {name}", {}
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    for parameter in command.params:
        facts = {"type": parameter.type.name, "repeats": parameter.multiple}
        facts |= {"required": True} if parameter.required else {"default": repr(parameter.default)}
        if parameter.envvar:
            facts["variable"] = parameter.envvar
        if parameter in arguments:
            yield f"$ {name} #{arguments.index(parameter) + 1}", facts
        else:
            yield from ((f"$ {name} {flag}", facts) for flag in parameter.opts)
            yield from ((f"$ {name} {flag}", facts) for flag in parameter.secondary_opts)
    for word, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {word}", inner)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    lines = (f"{json.dumps(key)}: {json.dumps(facts)}" for key, facts in current_surface().items())
    (folder / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
    (folder / "openapi.json").write_text(json.dumps(current_spec()) + "\n", "utf-8")
