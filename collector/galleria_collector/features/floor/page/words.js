// The page's words, which the collector gives in the phone's language.

import { request } from "./api.js";
import { language } from "./pairing.js";

let loaded = null;
let loadedFor;
let numbers;

export const hasWords = () => loaded !== null;
export const languages = () => Object.entries(loaded.languages);

/** Does nothing unless the choice of language has changed. */
export async function loadWords(stopper) {
  const wanted = language.get();
  if (loaded && loadedFor === wanted) return;
  const reply = await request("GET", "floor/words", undefined, stopper);
  numbers = new Intl.NumberFormat(reply.language, { maximumFractionDigits: 0 });
  [loaded, loadedFor] = [reply, wanted];
  document.documentElement.lang = reply.language;
  for (const element of document.querySelectorAll("[data-word]")) {
    element.textContent = say(element.dataset.word);
  }
  for (const element of document.querySelectorAll("[data-label]")) {
    element.setAttribute("aria-label", say(element.dataset.label));
    if ("placeholder" in element) element.placeholder = say(element.dataset.label);
  }
}

export const whole = (number) => numbers.format(Math.max(0, number));

export function say(key, values = {}) {
  const written = (value) => (typeof value === "number" ? whole(value) : value);
  return loaded.words[key].replace(/\{(\w+)\}/g, (_, name) => written(values[name]));
}

/** The museum's time, whatever the phone's zone. */
export const clock = (stamp) => stamp.slice(11, 16);

/** The band round an estimate. There is none where everybody carries a beacon. */
export const likely = ({ low, high }) =>
  Math.round(high) > Math.round(low) ? say("likely", { low, high }) : "";
