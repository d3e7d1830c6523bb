"""What `console`, `demo` and `replay` share: the options for any terminal, and opening the screens."""

import locale
import os
import sys

import click

from galleria_console.cli.options import Command

KEYBOARDS = ("russian", "ukrainian", "bulgarian", "bulgarian-phonetic", "other")


def screen_options(command: Command) -> Command:
    """Sets the language, and passes on the fields of the console's Preferences."""
    for option in (
        click.option(
            "--bell",
            is_flag=True,
            help="Ring the terminal's bell for a new or worse alert, and for stale figures.",
        ),
        click.option(
            "--keyboard",
            type=click.Choice(KEYBOARDS),
            metavar="LAYOUT",
            help=f"Where Cyrillic letters are on the keys: {', '.join(KEYBOARDS)}. "
            "By default a guess from the museum's time zone.",
        ),
        click.option("--theme", type=click.Choice(["dark", "light"]), default="dark", show_default=True),
        click.option(
            "--ascii/--no-ascii",
            default=_needs_ascii,
            help="Draw with plain ASCII. On by itself on the Linux console, and without UTF-8.",
        ),
    ):
        command = option(command)
    return language_option(command)


def language_option(command: Command) -> Command:
    """Holds for the rest of the command."""

    def choose(context: click.Context, parameter: click.Parameter, code: str | None) -> None:
        from galleria_floorplans.language import first_known, in_language, language_of_locale, languages

        known = language_of_locale() if code is None else first_known(code)
        if known is None:
            raise click.BadParameter(f"there is no {code!r}. Choose from: {', '.join(languages())}.")
        context.with_resource(in_language(known))

    return click.option(
        "--language",
        metavar="CODE",
        callback=choose,
        expose_value=False,
        help="en for English, it for Italian. By default that of the locale.",
    )(command)


def speed_option(default: float) -> Command:
    return click.option(
        "--speed",
        type=click.FloatRange(0.1, 1000),
        metavar="X",
        default=default,
        show_default=True,
        help="So many times faster than life. In the console, p pauses and + and - change it.",
    )


def require_terminal() -> None:
    from galleria_floorplans.language import tr

    if not sys.stdin.isatty():
        raise click.ClickException(tr("The console needs a terminal. Over SSH, connect with `ssh -t`."))


def _needs_ascii() -> bool:
    # A Windows terminal draws Unicode, whatever the locale's code page is.
    encoding = sys.stdout.encoding if sys.platform == "win32" else locale.getencoding()
    return os.environ.get("TERM") in ("linux", "vt100", "vt220") or "utf" not in encoding.lower()
