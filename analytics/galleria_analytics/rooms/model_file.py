"""A model as versioned JSON: plain numbers and names, which any later version can read."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.rooms.features import PER_RECEIVER
from galleria_analytics.rooms.model import OUT_NAME, Model, Network
from galleria_analytics.rooms.paper import WINDOW
from galleria_floorplans import GalleriaError, Plan

FORMAT = 1
KIND = "galleria-model"
INPUTS_PER_RECEIVER = dict.fromkeys(("unlabelled", "relative", "absolute"), PER_RECEIVER + 1) | {
    "paper": WINDOW
}
WEIGHTS = ("hidden_weights", "hidden_bias", "output_weights", "output_bias")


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


def model_to_json(model: Model) -> dict[str, Any]:
    networks = [
        {"kind": network.kind, "receivers": list(network.receivers), "states": list(network.states)}
        | {name: getattr(network, name).astype(float).round(5).tolist() for name in WEIGHTS}
        for network in model.networks
    ]
    plain = {field.name: getattr(model, field.name) for field in fields(model) if field.name != "networks"}
    return {"kind": KIND, "format": FORMAT, **plain, "networks": networks}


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
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise GalleriaError(f"{name} is damaged ({error}). Restore it, or train it again.") from None


def _model(document: dict[str, Any]) -> Model:
    rooms = tuple(map(str, document["rooms"]))
    model = Model(
        plan_name=str(document["plan_name"]),
        bin_seconds=float(document["bin_seconds"]),
        rooms=rooms,
        receivers={name: str(room) for name, room in document["receivers"].items()},
        networks=tuple(_network(each, rooms) for each in document["networks"]),
        blend={kind: float(_numbers(weight)) for kind, weight in document["blend"].items()},
        discounts={room: float(_numbers(value)) for room, value in document["discounts"].items()},
        stay_seconds=float(_numbers(document["stay_seconds"])),
        unheard_rooms=tuple(document["unheard_rooms"]),
        labelled_seconds=float(_numbers(document["labelled_seconds"])),
    )
    if model.stay_seconds <= 0 or not set(model.unheard_rooms) <= set(rooms):
        raise ValueError("its settings are out of range")
    return model


def _network(document: dict[str, Any], rooms: tuple[str, ...]) -> Network:
    receivers, states = tuple(map(str, document["receivers"])), tuple(document["states"])
    weights = [_numbers(document[name]) for name in WEIGHTS]
    inputs, units = INPUTS_PER_RECEIVER[document["kind"]] * len(receivers), len(weights[1])
    shapes = [(inputs, units), (units,), (units, len(states)), (len(states),)]
    if [each.shape for each in weights] != shapes or not states or not set(states) <= {*rooms, OUT_NAME}:
        raise ValueError("its weights do not match its rooms and receivers")
    return Network(document["kind"], receivers, states, *weights)


def _numbers(values: Any) -> Floats:
    numbers = np.array(values, dtype=np.float64)
    if not (np.abs(numbers) < 1e12).all():
        raise ValueError("a number is out of range")
    return numbers.astype(np.float32) if numbers.ndim else numbers
