// The alerts, and what to do now.

import { button, byId, keepList, make, redraw, setText } from "./dom.js";
import { send, warn } from "./taps.js";
import { clock, say, whole } from "./words.js";

const SETTLE_MS = 600;

/** Not to be tapped at once, or a double tap would also answer whatever took the last one's place. */
function answerButton(classes, onTap, word) {
  const control = button(classes, onTap, say(word));
  control.disabled = true;
  setTimeout(() => (control.disabled = false), SETTLE_MS);
  return control;
}

// An alert that gets worse gets a new button, so a tap answers only the level that was shown.
const keyOf = (alert) => JSON.stringify([alert.id, alert.level, alert.acknowledged]);

async function acknowledge(control, { id, level }) {
  const seen = { ids: [id], levels: { [id]: level } };
  const { reply } = await send(control, say("theAcknowledgement"), "POST", "alerts/acknowledge", seen);
  if (reply && !reply.acknowledged.includes(id)) warn(say("theAcknowledgement"), say("alertChanged"));
}

function showCards(list, alerts, { mayChange, isStale, inFull }) {
  const create = (alert) => {
    const asks = mayChange && !alert.acknowledged;
    const answer = asks && answerButton("main", (control) => acknowledge(control, alert), "acknowledge");
    return make("article", "card", make("div"), answer);
  };
  keepList(list, alerts, keyOf, create, (card, alert) => {
    card.classList.toggle("urgent", alert.urgent);
    card.classList.toggle("asks", !alert.acknowledged);
    const sign = alert.urgent ? "■" : "▲";
    const text = isStale ? say("lastKnown", { alert: alert.text }) : alert.text;
    const title = [`${sign} ${say(alert.urgent ? "urgent" : "warning")}`];
    if (alert.raised) title.push(say("since", { time: clock(alert.raised) }));
    const inDetail = () => [
      make("small", "", title.join(", ")),
      make("p", "text", text),
      alert.advice && make("p", "", alert.advice),
      alert.acknowledged_by &&
        make("small", "", `✓ ${say("acknowledgedBy", { name: alert.acknowledged_by })}`),
      alert.outgrown && make("p", "", say("outgrown")),
    ];
    redraw(card.firstChild, [alert, text], inFull ? inDetail : () => [make("p", "text", `${sign} ${text}`)]);
  });
}

export function alertsTab(section, plan) {
  const [lead, list] = [make("p", "lead"), make("div")];
  section.replaceChildren(lead, list);
  return (view, isStale) => {
    setText(lead, isStale ? say("alertsUnknown") : view.alerts.length ? "" : say("noAlerts"));
    showCards(list, view.alerts, { mayChange: plan.may_change, isStale, inFull: true });
  };
}

/** On every other tab: the worst alert that asks, or else the worst that is still urgent. */
export function showAsking(plan, view, tab, isStale) {
  const asking = view.alerts.filter((alert) => !alert.acknowledged);
  const worst = asking[0] ?? view.alerts.find((alert) => alert.urgent);
  setText(byId("asking-count"), asking.length ? whole(asking.length) : "");
  showCards(byId("asking"), worst && tab !== "alerts" ? [worst] : [], {
    mayChange: plan.may_change,
    isStale,
  });
}

/** Advice is never shown on old figures: someone may have acted since. */
export function showAdvice(plan, view, isWanted) {
  const { advice, under_way: action } = isWanted ? view.actions : {};
  const choice = (classes, word, path, body) =>
    answerButton(classes, (control) => send(control, say("theAnswer"), "POST", path, body), word);
  const card = (title, text, choices) =>
    make(
      "article",
      "card advice",
      make("small", "", `► ${say(title)}`),
      make("p", "text", text),
      plan.may_change && choices && make("div", "row", ...choices),
    );
  const answers = () => [
    choice("", "notDone", "actions", { advice: advice.id, done: false }),
    choice("main", "done", "actions", { advice: advice.id, done: true }),
  ];
  const stop = () => [choice("", "stop", `actions/${encodeURIComponent(action.id)}/stop`, {})];
  redraw(byId("advice"), [advice?.id, advice?.text, action?.id, action?.reminder], () => [
    action &&
      card(action.time_is_up ? "timeIsUp" : "underWay", action.reminder, !action.time_is_up && stop()),
    advice && card("toDo", advice.text, advice.remedy && answers()),
  ]);
}
