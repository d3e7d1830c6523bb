// Sending a tap. Nothing looks done until the collector has said so.

import { Refusal, request } from "./api.js";
import { byId, setText } from "./dom.js";
import { askNow } from "./feed.js";
import { token } from "./pairing.js";
import { say } from "./words.js";

const GOOD_NEWS_MS = 6000;
// By what was tapped. Each stays until it is closed, or until the same tap succeeds.
const failures = new Map();
let goodNews = "";
let fading;

function show() {
  setText(byId("message-text"), [...failures.values(), goodNews].filter(Boolean).join("\n"));
  byId("message").hidden = byId("message-text").hidden;
  byId("message").classList.toggle("failed", failures.size > 0);
}

export function tell(news) {
  goodNews = news;
  clearTimeout(fading);
  if (news) fading = setTimeout(() => tell(""), GOOD_NEWS_MS);
  show();
}

export function warn(subject, problem) {
  failures.set(subject, problem);
  show();
}

export function dismiss() {
  failures.clear();
  tell("");
}

/** Gives {reply} or {problem}, or neither if the control is busy. `what` names the tap to the guard. */
export async function send(control, what, method, path, body) {
  if (control.hasAttribute("aria-busy")) return {};
  control.setAttribute("aria-busy", "true");
  const sentWith = token.get();
  try {
    const reply = await request(method, `v1/floor/${path}`, body);
    failures.delete(what);
    show();
    await askNow();
    return token.get() === sentWith ? { reply } : {};
  } catch (error) {
    if (token.get() !== sentWith) return {};
    const problem = say(error instanceof Refusal ? "tapRefused" : "tapLost", { what, reason: error.message });
    warn(what, problem);
    askNow();
    return { problem };
  } finally {
    control.removeAttribute("aria-busy");
  }
}
