// The clearing list. Rooms keep the plan's order, so that none moves from under a thumb.

import { button, make, redraw, setText } from "./dom.js";
import { send } from "./taps.js";
import { Wings } from "./wings.js";
import { clock, say, whole } from "./words.js";

const isDone = (room) => Boolean(room.checked) && !room.entered_since;

function signsOfPeople(room) {
  return [
    room.uncertain && say("blind"),
    !room.uncertain && Math.round(room.people) > 0 && say("people", room),
    room.beacons && say("beacons", { count: room.beacons }),
    room.still && say("still", { count: room.still }),
    room.lost && say("lost", { count: room.lost }),
  ].filter(Boolean);
}

function drawRow(row, name, room) {
  const signs = signsOfPeople(room);
  const again = room.entered_since && say("checkAgain", { count: room.entered_since });
  const checked = room.checked && say("checkedBy", { time: clock(room.checked.at), name: room.checked.who });
  row.setAttribute("aria-checked", isDone(room));
  row.classList.toggle("occupied", signs.length > 0);
  redraw(row, [signs, again, checked], () => [
    make("span", "box", isDone(room) ? "✓" : again && "!"),
    make(
      "span",
      "about",
      make("b", "", name),
      again && make("strong", "", again),
      make("small", "figure", signs.join(" · ") || say("noSign")),
      checked && make("small", "", checked),
    ),
  ]);
}

export function clearingTab(section, plan) {
  function tick(row, id) {
    const method = row.getAttribute("aria-checked") === "true" ? "DELETE" : "PUT";
    send(row, say("theTick", { room: plan.rooms[id].name }), method, `clearing/${encodeURIComponent(id)}`);
  }

  function fillWing(wing) {
    const rooms = new Map(wing.rooms.map(({ id }) => [id, button("tick", (row) => tick(row, id))]));
    for (const row of rooms.values()) {
      row.setAttribute("role", "checkbox");
      row.disabled = !plan.may_change;
    }
    return { body: make("div", "ticks", ...rooms.values()), rooms };
  }

  const [lead, caution, wings] = [make("b"), make("p", "caution"), new Wings(plan, fillWing)];
  const hint = make("p", "quiet", say(plan.may_change ? "howToTick" : "readOnly"));
  section.replaceChildren(make("p", "lead figure", lead), caution, ...wings.elements, hint);

  return (view, isStale, search) => {
    const [all, done] = [Object.keys(plan.rooms), (ids) => ids.filter((id) => isDone(view.rooms[id])).length];
    setText(lead, say("checkedRooms", { done: done(all), total: all.length }));
    setText(caution, view.caution);
    wings.show(
      search,
      (row, id) => drawRow(row, plan.rooms[id].name, view.rooms[id]),
      (ids) => `✓ ${whole(done(ids))}/${whole(ids.length)}`,
    );
  };
}
