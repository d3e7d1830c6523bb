"""The model in use, the one before it, and the latest one trained."""

import hashlib

from typing_extensions import TypedDict

from galleria_analytics.rooms import Model
from galleria_analytics.rooms.model_file import ModelDocument, model_from_json, model_to_json
from galleria_analytics.rooms.training import TrainingReport, reworded
from galleria_collector.store import Store
from galleria_floorplans import Plan
from galleria_floorplans.language import ENGLISH, current_language

KIND = "model"
ADOPTED, PREVIOUS, CANDIDATE = "adopted", "previous", "candidate"
REPORT = "model report"  # untranslated


class ModelIds(TypedDict):
    """Equal models have equal ids. The plan alone has one too, and None means that there is no such model."""

    adopted: str
    previous: str | None
    candidate: str | None


def model_ids(store: Store) -> ModelIds:
    with store.reading() as db:
        rows = db.execute("SELECT name, body FROM documents WHERE kind = ?", (KIND,)).fetchall()
    bodies = {ADOPTED: "null", **dict(rows)}
    ids = {name: hashlib.sha256(body.encode()).hexdigest()[:16] for name, body in bodies.items()}
    return {"adopted": ids[ADOPTED], "previous": ids.get(PREVIOUS), "candidate": ids.get(CANDIDATE)}


def stamp(store: Store) -> object:
    """Changes whenever a model is adopted, and is cheap to read."""
    with store.reading() as db:
        return db.execute(
            "SELECT rowid, at FROM documents WHERE kind = ? AND name = ?", (KIND, ADOPTED)
        ).fetchall()


def stored_model(store: Store, name: str = ADOPTED) -> Model | None:
    document = store.documents.get(KIND, name)
    source = f"The {name} model"  # untranslated
    return model_from_json(document.body, source) if document and document.body else None


def candidate_report(store: Store, plan: Plan) -> TrainingReport | None:
    """It is stored in English, and given in the current language."""
    document = store.documents.get(REPORT, CANDIDATE)
    report: TrainingReport | None = document.body if document else None
    return report if report is None or current_language() == ENGLISH else reworded(report, plan)


def model_for(store: Store, plan: Plan) -> Model | None:
    """The adopted model, unless the plan has changed under it."""
    model = stored_model(store)
    return None if model is None or model.misfit(plan) else model


def keep(store: Store, name: str, model: Model | None, who: str, when: float) -> None:
    store.documents.put(KIND, name, model_to_json(model) if model else None, who, when)


def adopt(store: Store, model: Model | None, who: str = "", when: float = 0.0) -> None:
    """Keeps the old one, so that the step can be undone. None goes back to the plan alone."""
    _adopt(store, model_to_json(model) if model else None, who, when)


def adopt_stored(store: Store, name: str, who: str, when: float) -> None:
    """Copies the model as it is stored, so that it keeps its id."""
    document = store.documents.get(KIND, name)
    _adopt(store, document.body if document else None, who, when)


def _adopt(store: Store, model: ModelDocument | None, who: str, when: float) -> None:
    old = store.documents.get(KIND, ADOPTED)
    store.documents.put(KIND, PREVIOUS, old.body if old else None, who, when)
    store.documents.put(KIND, ADOPTED, model, who, when)
