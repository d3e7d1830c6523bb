"""A model as versioned JSON: plain numbers and names, which any later version can read."""

import json
from pathlib import Path
from typing import Any

from typing_extensions import TypedDict

from galleria_analytics.rooms.features import PER_RECEIVER
from galleria_analytics.rooms.model import OUT_NAME, Model, Network
from galleria_analytics.rooms.paper import WINDOW
from galleria_analytics.rooms.site_file import (
    DAMAGE,
    SiteDocument,
    numbers,
    rounded,
    site_from_json,
    site_to_json,
)
from galleria_floorplans import GalleriaError, Plan

FORMAT = 2
"""Format 1 had no site."""
KIND = "galleria-model"
INPUTS_PER_RECEIVER = dict.fromkeys(("unlabelled", "relative", "absolute"), PER_RECEIVER + 1) | {
    "paper": WINDOW
}
WEIGHTS = ("hidden_weights", "hidden_bias", "output_weights", "output_bias")


class NetworkDocument(TypedDict):
    kind: str
    receivers: list[str]
    states: list[str]
    hidden_weights: list[list[float]]
    hidden_bias: list[float]
    output_weights: list[list[float]]
    output_bias: list[float]


class ModelDocument(TypedDict):
    kind: str
    format: int
    plan_name: str
    bin_seconds: float
    rooms: list[str]
    receivers: dict[str, str]
    blend: dict[str, float]
    discounts: dict[str, float]
    stay_seconds: float
    unheard_rooms: list[str]
    labelled_seconds: float
    networks: list[NetworkDocument]
    site: SiteDocument | None


def save_model(model: Model, path: str | Path) -> None:
    Path(path).write_text(model_text(model), encoding="utf-8")


def model_text(model: Model) -> str:
    return json.dumps(model_to_json(model), separators=(",", ":"), allow_nan=False) + "\n"


def load_model(path: str | Path, plan: Plan | None = None) -> Model:
    """Refuses a file that is no model, is damaged or too new, or does not fit the plan if one is given."""
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise GalleriaError(f"{path}: {error.strerror}. Name a file made by `galleria train`.") from None
    except (ValueError, RecursionError):
        document = None
    model = model_from_json(document, str(path))
    if plan is not None:
        model.check(plan, str(path))
    return model


def model_to_json(model: Model) -> ModelDocument:
    return {
        "kind": KIND,
        "format": FORMAT,
        "plan_name": model.plan_name,
        "bin_seconds": model.bin_seconds,
        "rooms": list(model.rooms),
        "receivers": dict(model.receivers),
        "blend": dict(model.blend),
        "discounts": dict(model.discounts),
        "stay_seconds": model.stay_seconds,
        "unheard_rooms": list(model.unheard_rooms),
        "labelled_seconds": model.labelled_seconds,
        "networks": [_network_to_json(network) for network in model.networks],
        "site": site_to_json(model.site) if model.site else None,
    }


def _network_to_json(network: Network) -> NetworkDocument:
    return {
        "kind": network.kind,
        "receivers": list(network.receivers),
        "states": list(network.states),
        "hidden_weights": rounded(network.hidden_weights, 5).tolist(),
        "hidden_bias": rounded(network.hidden_bias, 5).tolist(),
        "output_weights": rounded(network.output_weights, 5).tolist(),
        "output_bias": rounded(network.output_bias, 5).tolist(),
    }


def model_from_json(document: Any, name: str = "The model") -> Model:
    if not isinstance(document, dict) or document.get("kind") != KIND:
        raise GalleriaError(
            f"{name} is not a Galleria model, or is cut short. Make one with `galleria train`."
        )
    try:
        if document["format"] > FORMAT:
            raise GalleriaError(
                f"{name} has model format {document['format']}, and this version reads up to {FORMAT}. "
                "Upgrade Galleria, or train the model again."
            )
        return _model(document)
    except DAMAGE as error:
        raise GalleriaError(f"{name} is damaged ({error}). Restore it, or train it again.") from None


def _model(document: dict[str, Any]) -> Model:
    """`document` is not checked yet."""
    rooms = tuple(map(str, document["rooms"]))
    model = Model(
        plan_name=str(document["plan_name"]),
        bin_seconds=float(document["bin_seconds"]),
        rooms=rooms,
        receivers={name: str(room) for name, room in document["receivers"].items()},
        networks=tuple(_network(each, rooms) for each in document["networks"]),
        blend={kind: float(numbers(weight)) for kind, weight in document["blend"].items()},
        discounts={room: float(numbers(value)) for room, value in document["discounts"].items()},
        stay_seconds=float(numbers(document["stay_seconds"])),
        unheard_rooms=tuple(document["unheard_rooms"]),
        labelled_seconds=float(numbers(document["labelled_seconds"])),
        site=site_from_json(document["site"]) if document.get("site") else None,
    )
    if model.stay_seconds <= 0 or not set(model.unheard_rooms) <= set(rooms):
        raise ValueError("its settings are out of range")
    if model.site and set(model.site.states) != {*rooms, OUT_NAME}:
        raise ValueError("its site does not match its rooms")
    return model


def _network(document: dict[str, Any], rooms: tuple[str, ...]) -> Network:
    receivers, states = tuple(map(str, document["receivers"])), tuple(document["states"])
    weights = [numbers(document[name]) for name in WEIGHTS]
    inputs, units = INPUTS_PER_RECEIVER[document["kind"]] * len(receivers), len(weights[1])
    shapes = [(inputs, units), (units,), (units, len(states)), (len(states),)]
    if [each.shape for each in weights] != shapes or not states or not set(states) <= {*rooms, OUT_NAME}:
        raise ValueError("its weights do not match its rooms and receivers")
    return Network(document["kind"], receivers, states, *weights)
