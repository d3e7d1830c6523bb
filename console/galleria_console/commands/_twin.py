"""What the commands that use the twin share."""

import click

twin_option = click.option(
    "--twin",
    "kind",
    type=click.Choice(["auto", "tvmm"]),
    default="auto",
    show_default=True,
    help="auto is Galleria's twin; tvmm is the paper's time-varying Markov model.",
)
