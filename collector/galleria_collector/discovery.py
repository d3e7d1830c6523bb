"""Features are files: every module of `api`, `tasks` and `services` is found without a registry."""

import pkgutil
from importlib import import_module
from types import ModuleType


def modules_of(package: str) -> list[ModuleType]:
    found = pkgutil.iter_modules(import_module(package).__path__)
    return [import_module(f"{package}.{module.name}") for module in found if not module.name.startswith("_")]
