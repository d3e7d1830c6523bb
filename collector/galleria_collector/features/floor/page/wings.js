// Rooms by wing, for the plan and the clearing list. A large museum's wings fold, and can be searched.

import { make, setText } from "./dom.js";
import { say } from "./words.js";

const MANY_ROOMS = 12;
const TOO_MANY_TO_UNFOLD = 40;

const roomCount = (plan) => Object.keys(plan.rooms).length;
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

export const needsSearch = (plan) => roomCount(plan) > MANY_ROOMS;

export class Wings {
  /** `fill(wing)` gives the wing's element, and its rooms' elements by id. */
  constructor(plan, fill) {
    this.plan = plan;
    this.noMatch = make("p", "quiet");
    this.parts = plan.wings.map((wing) => {
      const [{ body, rooms }, note] = [fill(wing), make("span", "note figure")];
      const box = make(
        "details",
        "",
        make("summary", "", make("b", "", wing.name || say("wing")), note),
        body,
      );
      box.open = plan.wings.length === 1 || roomCount(plan) <= TOO_MANY_TO_UNFOLD;
      return { wing, box, body, note, rooms, wasOpen: box.open, isDrawn: body.classList.contains("drawn") };
    });
    this.elements = [...this.parts.map((part) => part.box), this.noMatch];
    this.sought = "";
  }

  /** `drawRoom(element, id)` updates a room, and `noteOf(ids)` sums up a wing. */
  show(search, drawRoom, noteOf) {
    if (folded(search) !== this.sought) this.filter(folded(search));
    for (const { note, rooms } of this.parts) {
      rooms.forEach(drawRoom);
      setText(note, noteOf([...rooms.keys()]));
    }
    setText(this.noMatch, this.parts.every((part) => part.box.hidden) ? say("noMatch") : "");
  }

  filter(sought) {
    for (const part of this.parts) {
      if (!this.sought) part.wasOpen = part.box.open;
      part.rooms.forEach((element, id) => {
        element.hidden = !folded(`${this.plan.rooms[id].name} ${part.wing.name}`).includes(sought);
      });
      part.box.hidden = [...part.rooms.values()].every((element) => element.hidden);
      part.box.open = sought ? true : part.wasOpen;
      // What a search finds is shown as tiles, since a plan with holes would mislead.
      part.body.classList.toggle("drawn", !sought && part.isDrawn);
    }
    this.sought = sought;
  }
}
