"""What staff did about each piece of advice: in the store, and as replies."""

from dataclasses import dataclass
from math import inf

from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_collector.store import Store
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_sim.actions.sentences import instruction, sentence
from galleria_sim.actions.summary import AdviceRecord, RemedyRecord

KIND, FORMAT = "action", 1


@dataclass(frozen=True)
class Answer:
    """`who` said at `at` whether the advice was `done`. An action may then be `stopped` early."""

    id: str
    advice: AdviceRecord
    done: bool
    who: str
    at: float
    stopped: float | None = None
    stopped_by: str | None = None

    @property
    def remedy(self) -> RemedyRecord:
        remedy = self.advice["remedy"]
        assert remedy is not None
        return remedy

    @property
    def ends(self) -> float:
        return self.at + 60 * self.remedy["minutes"] if self.stopped is None else self.stopped


class LoggedAction(TypedDict):
    """`ends` is null for advice that was not followed. `advice_text` is the sentence that staff answered."""

    id: str
    at: str
    who: str
    done: bool
    ends: str | None
    stopped_by: str | None
    advice: AdviceRecord
    advice_text: str
    text: str


def save_answer(store: Store, answer: Answer) -> None:
    """It returns at once, so that a locked store cannot hold up the desk."""
    body = {
        "advice": answer.advice,
        "done": answer.done,
        "stopped": answer.stopped,
        "stopped_by": answer.stopped_by,
    }
    store.documents.put_soon(KIND, answer.id, body, answer.who, answer.at, FORMAT)


def stored_answers(store: Store, start: float, end: float = inf, limit: int | None = None) -> list[Answer]:
    """The newest first."""
    documents = store.documents.list(KIND, start, end, limit, FORMAT, newest_first=True)
    return [Answer(id=each.name, who=each.who, at=each.when, **each.body) for each in documents]


def logged(answer: Answer, plan: Plan) -> LoggedAction:
    action = instruction(answer.remedy)
    if answer.stopped is not None:
        text = tr("Done, stopped at {time:%H:%M}: {action}", time=plan.local(answer.stopped), action=action)
    else:
        text = tr("Done: {action}", action=action) if answer.done else tr("Not done: {action}", action=action)
    return {
        "id": answer.id,
        "at": format_time(answer.at, plan),
        "who": answer.who,
        "done": answer.done,
        "ends": format_time(answer.ends, plan) if answer.done else None,
        "stopped_by": answer.stopped_by,
        "advice": answer.advice,
        "advice_text": sentence(answer.advice),
        "text": text,
    }
