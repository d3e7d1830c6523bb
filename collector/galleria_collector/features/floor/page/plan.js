// The plan, with the people in each room.

import { button, make, redraw } from "./dom.js";
import { openRoom, SIGNS, TRENDS } from "./room.js";
import { Wings } from "./wings.js";
import { likely, say, whole } from "./words.js";

/** Puts an element on the wing's grid. A wall lies along the edge of the cells after it. */
function placed(element, [left, top, right, bottom]) {
  element.style.setProperty("--area", `${top + 1} / ${left + 1} / ${bottom + 1} / ${right + 1}`);
  if (left === right) element.classList.add("upright");
  if (top === bottom) element.classList.add("flat");
  return element;
}

function fillWing(wing) {
  const [body, rooms] = [make("div", wing.columns.length ? "wing drawn" : "wing"), new Map()];
  body.style.setProperty("--columns", wing.columns.map((width) => `minmax(0, ${width}fr)`).join(" "));
  for (const { id, parts, joins } of wing.rooms) {
    const label = button("tile", () => openRoom(id));
    const room = make(
      "div",
      "room",
      ...parts.slice(1).map((area) => placed(make("div", "part"), area)),
      parts.length ? placed(label, parts[0]) : label,
      ...joins.map((area) => placed(make("div", "join"), area)),
    );
    rooms.set(id, room);
    body.append(room);
  }
  body.append(...wing.doors.map((area) => placed(make("div", "door"), area)));
  return { body, rooms };
}

function drawRoom(element, { name, capacity }, count, isStale) {
  const level = isStale || count.uncertain ? "unknown" : count.level;
  const people = count.uncertain ? "?" : whole(count.people);
  const trend = level === "unknown" || !count.trend ? "" : TRENDS[count.trend].sign;
  const band = count.uncertain ? say("unknown") : likely(count);
  element.dataset.level = level;
  redraw(element.querySelector(".tile"), [level, people, trend, band], () => [
    make("span", "name", name),
    make(
      "b",
      "figure",
      make("span", "", level !== "unknown" && `${SIGNS[level]} `, people),
      make("span", "of", capacity && `/${whole(capacity)}`, trend),
    ),
    band && make("small", "figure", band),
    capacity && level !== "unknown" && make("span", "spoken", say(level)),
  ]);
}

/** As in "■ 2  ▲ 1": how many rooms of a wing need a look. */
function worries(counts) {
  const tally = (level) => counts.filter((count) => count.level === level).length;
  const levels = ["over", "near", "unknown"].filter(tally);
  return levels.map((level) => `${SIGNS[level]} ${whole(tally(level))}`).join("\u2003");
}

export function planTab(section, plan) {
  const [lead, wings] = [make("p", "lead figure"), new Wings(plan, fillWing)];
  const key = Object.entries(SIGNS).map(([level, sign]) => make("li", "", `${sign} ${say(level)}`));
  section.replaceChildren(
    lead,
    ...wings.elements,
    make("ul", "key", ...key),
    make("p", "quiet", say("howToRead")),
  );

  return (view, isStale, search) => {
    const [people, band] = view.inside ? [whole(view.inside.people), likely(view.inside)] : ["?", ""];
    redraw(lead, [people, band], () => [
      make("b", "", say("inside", { people })),
      " ",
      make("small", "", band),
    ]);
    wings.show(
      search,
      (element, id) => drawRoom(element, plan.rooms[id], view.rooms[id], isStale),
      (ids) => worries(ids.map((id) => view.rooms[id])),
    );
  };
}
