"""Delivers alerts to the webhook, if there is one."""

from galleria_collector.alerts.webhook import Webhook
from galleria_collector.core import Collector


async def run(collector: Collector) -> None:
    await collector.state(Webhook).run()
