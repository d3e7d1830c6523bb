from typing import Any

import click

from galleria_console.cli.options import seed_option
from galleria_console.cli.output import note
from galleria_console.cli.screen_options import require_terminal, screen_options, speed_option


@click.command("demo")
@speed_option(20)
@seed_option
@screen_options
def command(speed: float, seed: int, **look: Any) -> None:
    """Open the console on a simulated day at the Galleria Borghese.

    Simulated visitors pass through a noisy radio model into a real collector. Within five minutes a coach
    party arrives, a receiver dies, a visitor loiters and a beacon is left behind. Nothing is kept afterwards.

    \b
    Examples:
      galleria demo
      galleria demo --ascii --speed 60
    """
    from galleria_console.demo.launch import collector_process
    from galleria_floorplans.language import tr

    require_terminal()
    note(tr("Setting up a simulated day at the Galleria Borghese..."))
    with collector_process({"mode": "demo", "speed": speed, "seed": seed}) as collector:
        from galleria_console.client import Client
        from galleria_console.tui.running import run_console

        run_console(Client(*collector.address()), look)
