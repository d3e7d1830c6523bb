"""The screen's keys, and what its help says."""

from textual.binding import Binding, BindingType

from galleria_floorplans.language import to_tr

ABOUT = to_tr(
    "The tracker learns how your rooms sound by itself. To refine that, carry a beacon through every "
    "room, saying where you are, then train. Nothing changes until you adopt the new model."
)
TERMS = (
    (
        to_tr("label"),
        to_tr("a stretch of time for which you said which room the beacon was in; at most 10 minutes"),
    ),
    (
        to_tr("held out"),
        to_tr("labels kept from training and used only to test, so that the accuracy is honest"),
    ),
    (to_tr("live"), to_tr("the room as screen 1 shows it at the moment")),
    (to_tr("history"), to_tr("the room as stored afterwards; more accurate, as it also uses what came next")),
    (to_tr("model in use"), to_tr("may have been trained on these same labels, which flatters its figure")),
    (to_tr("rebuild"), to_tr("make a period's stored visits again with the model in use")),
)
BINDINGS: list[BindingType] = [
    Binding("n", "new_walk", to_tr("new walk"), tooltip=to_tr("choose the beacon that you carry")),
    Binding("y", "adopt", to_tr("adopt"), tooltip=to_tr("track with the new model from now on")),
    Binding("x", "discard", to_tr("keep old"), tooltip=to_tr("discard the new model")),
    Binding("r", "run", to_tr("train"), tooltip=to_tr("train a new model in the background")),
    Binding("space", "label(None)", to_tr("pause"), tooltip=to_tr("stop labelling until the next Enter")),
    Binding(
        "v", "view", to_tr("view"), tooltip=to_tr("show the walk, the new model, staff or what is learned")
    ),
    Binding("u", "undo", to_tr("undo"), tooltip=to_tr("drop the walk's latest label")),
    Binding(
        "o", "label('out')", to_tr("outside"), tooltip=to_tr("say that the beacon is outside, as in its tray")
    ),
    Binding("s", "staff", to_tr("staff"), tooltip=to_tr("mark a beacon as staff, or unmark it")),
    Binding(
        "g", "rebuild", to_tr("rebuild"), tooltip=to_tr("make a period's visits again with the model in use")
    ),
    Binding("z", "revert", to_tr("previous model"), tooltip=to_tr("go back to the model before this one")),
    Binding(
        "f",
        "forget",
        to_tr("forget"),
        tooltip=to_tr("forget what was learned with no labels, and start afresh"),
    ),
]
