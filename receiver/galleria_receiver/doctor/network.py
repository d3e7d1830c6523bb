"""The checks against the collector: clock, route and key."""

import shlex

from galleria_receiver.config import KEY_VARIABLE, Config
from galleria_receiver.delivery.link import Link, Outcome, Result
from galleria_receiver.doctor.finding import Finding
from galleria_receiver.host import Host

SETUP = "galleria-receiver setup"
SET_CLOCK = "sudo timedatectl set-ntp true"


async def try_collector(config: Config, timeout: float) -> Outcome:
    link = Link(config, timeout)
    try:
        return await (link.probe() if config.key and config.name else link.ping())
    finally:
        await link.close()


def check_clock(outcome: Outcome | None, host: Host) -> Finding:
    offset = outcome.clock_offset if outcome else None
    if offset is None:
        if host.clock_synchronised():
            return Finding("ok", "Set by NTP.")
        return Finding("warn", "Neither NTP nor the collector confirms this clock.", SET_CLOCK)
    if abs(offset) <= 2:
        return Finding("ok", "Within 2 s of the collector.")
    detail = (
        f"{_span(abs(offset))} {'ahead of' if offset > 0 else 'behind'} the collector. "
        "The collector corrects the sightings, but a certificate may look out of date."
    )
    return Finding("warn", detail, SET_CLOCK)


def check_route(outcome: Outcome | None, config: Config) -> Finding:
    if outcome is None:
        return Finding("fail", "No collector's address is saved in this state folder.", SETUP)
    address, why = config.collector, outcome.detail
    retry = f"curl -i {shlex.quote(address + '/healthz')}"
    match outcome.result:
        case Result.UNREACHABLE:
            detail = (
                f"Cannot reach {address}: {why}. Check the address, this Pi's network, "
                "and that `galleria collect` runs and listens beyond loopback."
            )
            return Finding("fail", detail, f"nmcli device status; {retry}")
        case Result.UNTRUSTED if "not yet valid" in why or "expired" in why:
            detail = f"{address}: {why}. Either this Pi's clock is wrong or the certificate needs renewing."
            return Finding("fail", detail, SET_CLOCK)
        case Result.UNTRUSTED if "mismatch" in why:
            detail = f"The certificate of {address} is for another host: {why}. Use a name that it lists."
            return Finding("fail", detail, "openssl x509 -noout -ext subjectAltName -in CERTIFICATE.pem")
        case Result.UNTRUSTED:
            detail = f"The certificate of {address} is not trusted: {why}. Give the museum's own with --ca."
            return Finding("fail", detail, f"{SETUP} --ca CERTIFICATE.pem")
        case Result.IMPOSTOR:
            detail = f"Something else answers at {address} ({why}): a login page, or a wrong address."
            return Finding("fail", detail, f"{SETUP} --collector URL")
        case Result.FAILING | Result.REJECTED:
            detail = f"{address} answers but cannot store packets ({why}). Look at its disk and its log."
            return Finding("fail", detail, retry)
        case Result.BUSY:
            return Finding(
                "warn", f"{address} asks this receiver to slow down. Try again in a minute.", retry
            )
    return Finding("ok", f"{address} answers.")


def check_key(outcome: Outcome | None, config: Config, *, tried: bool) -> Finding:
    if not tried:
        return Finding("fail", f"No key is saved in this state folder, and none is in {KEY_VARIABLE}.", SETUP)
    if outcome and outcome.result is Result.WRONG_KEY:
        detail = (
            f"The collector refuses the key of {config.name}: it is mistyped, replaced or revoked. "
            "The name must be spelt as it was enrolled, capitals too. "
            f"Get the key there with `galleria enroll {shlex.quote(config.name)}`."
        )
        return Finding("fail", detail, f"{SETUP} && sudo systemctl restart galleria-receiver")
    if outcome and outcome.result is Result.STORED:
        return Finding("ok", f"The collector accepts the key of {config.name}.")
    return Finding("skip", "It cannot be tried until the collector answers.")


def _span(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"
