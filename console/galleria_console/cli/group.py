"""The `galleria` command: finds its subcommands and turns mistakes into short messages."""

import pkgutil
from importlib import import_module
from typing import Any

import click

from galleria_console.cli import commands
from galleria_console.cli.settings import defaults_for
from galleria_console.cli.windows import allow_for_windows


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        # A trailing underscore gets a module past Python's keywords, as for `import`.
        return sorted(module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in pkgutil.iter_modules(commands.__path__):
            if module.name.rstrip("_") == cmd_name:
                command: click.Command = import_module(f"{commands.__name__}.{module.name}").command
                return command
        return None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if name and not ctx.resilient_parsing and set(rest).isdisjoint(ctx.help_option_names):
            allow_for_windows(name)
        # `paths` must work with a broken config file, since it says where that file is.
        if name and command and name != "paths" and not ctx.resilient_parsing:
            ctx.default_map = {name: defaults_for(name, command)}
        return name, command, rest

    def invoke(self, ctx: click.Context) -> Any:
        from galleria_floorplans import GalleriaError

        try:
            return super().invoke(ctx)
        except GalleriaError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="galleria")
def main() -> None:
    """An operations console for crowded museums. Try `galleria demo` first."""
