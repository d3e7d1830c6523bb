// One room in a sheet at the bottom: its figures in words, and the guard's own count.

import { byId, empty, make, redraw, setText } from "./dom.js";
import { feed } from "./feed.js";
import { send, tell } from "./taps.js";
import { likely, say } from "./words.js";

export const SIGNS = { ok: "○", busy: "●", near: "▲", over: "■", unknown: "?" };
export const TRENDS = {
  [-1]: { sign: "↓", word: "emptying" },
  0: { sign: "→", word: "steady" },
  1: { sign: "↑", word: "filling" },
};
const MOST = 100000;
// A count beyond so many times the estimate, and so many more, may be a slip of the thumb.
const [FAR_TIMES, FAR_PEOPLE] = [3, 20];
const WORTH_SAYING = 0.06;

const [sheet, counted, problem] = [byId("room"), byId("counted"), byId("count-problem")];
let shown = null;
let doubted = null;

export function openRoom(id) {
  [shown, doubted, counted.value] = [id, null, ""];
  setText(problem, "");
  byId("count").hidden = byId("send").hidden = !feed.plan.may_change;
  showRoom();
  sheet.showModal();
}

export function forgetRoom() {
  shown = null;
  sheet.close();
  [byId("room-name"), byId("room-facts"), problem].forEach(empty);
}

export function showRoom() {
  if (shown === null) return;
  const [{ name, capacity }, count] = [feed.plan.rooms[shown], feed.view.rooms[shown]];
  const state = [capacity && `${SIGNS[count.level]} ${say(count.level)}`, say(TRENDS[count.trend].word)];
  const isOpen = count.over >= WORTH_SAYING && count.over <= 1 - WORTH_SAYING;
  const lines = count.uncertain
    ? [say("blind"), likely(count)]
    : [
        [say("people", count), likely(count)].filter(Boolean).join(", "),
        state.filter(Boolean).join(", "),
        isOpen && say("chanceOver", { chance: `${Math.round(count.over * 10) * 10}%` }),
      ];
  lines.push(capacity && say("capacity", { capacity }));
  setText(byId("room-name"), name);
  redraw(byId("room-facts"), lines, () => lines.map((line) => line && make("p", "figure", line)));
}

function step(by) {
  counted.value = Math.min(MOST, Math.max(0, (Number.parseInt(counted.value, 10) || 0) + by));
}

async function sendCount(event) {
  event.preventDefault();
  const [id, people] = [shown, Number(counted.value)];
  const { name: room, capacity } = feed.plan.rooms[id];
  if (!/^\d+$/.test(counted.value.trim()) || people > MOST)
    return setText(problem, say("notWhole", { most: MOST }));
  if (
    people > FAR_TIMES * Math.max(feed.view.rooms[id].high, capacity ?? 0) + FAR_PEOPLE &&
    doubted !== people
  ) {
    doubted = people;
    return setText(problem, say("reallySoMany", { people }));
  }
  const path = `rooms/${encodeURIComponent(id)}/count`;
  const sent = await send(byId("send"), say("theCount", { room }), "POST", path, { people });
  if (sent.reply) tell(say("counted", { room, people: sent.reply.people }));
  if (shown !== id) return;
  if (sent.reply) forgetRoom();
  if (sent.problem) setText(problem, sent.problem);
}

byId("count").addEventListener("submit", sendCount);
byId("fewer").addEventListener("click", () => step(-1));
byId("more").addEventListener("click", () => step(1));
byId("close-room").addEventListener("click", forgetRoom);
