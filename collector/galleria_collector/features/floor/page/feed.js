// Keeps asking the collector, and knows whether what the phone holds is fresh.

import { Refusal, request } from "./api.js";
import { token } from "./pairing.js";
import { loadWords } from "./words.js";

const ASK_EVERY_MS = 2000;
const STALE_AFTER_MS = 6000;
const WATCH_EVERY_MS = 250;

/** `trouble` is null, a key of the page's words, or the collector's refusal. */
export const feed = { plan: null, view: null, trouble: "connecting", revoked: false };

let changed = () => {};
let heldFor = null;
let underWay = null;
let [askedAt, freshAt, watchedAt] = [now(), now(), now()];

function now() {
  return { wall: Date.now(), steady: performance.now() };
}

/** The steady clock may stop while the phone sleeps, and the wall clock may be set: believe the worse. */
function since(moment) {
  return Math.max(Math.abs(Date.now() - moment.wall), performance.now() - moment.steady);
}

/** Drops all that was held for the token. */
export function unpair(revoked = false) {
  token.set(null);
  Object.assign(feed, { plan: null, view: null, revoked });
  askNow();
  changed();
}

/** Takes the place of any request under way, whose reply may be older than a tap or a sleep. */
export async function askNow() {
  underWay?.abort();
  const mine = (underWay = new AbortController());
  const began = (askedAt = now());
  if (heldFor !== token.get()) {
    heldFor = token.get();
    Object.assign(feed, { plan: null, view: null, trouble: "connecting" });
    changed();
  }
  let news;
  try {
    news = await fetchNews(mine);
  } catch (error) {
    // Another tab may have been given a new token meanwhile.
    const isRevoked = error instanceof Refusal && error.status === 401 && heldFor === token.get();
    if (isRevoked && underWay === mine) return unpair(true);
    news = { trouble: error instanceof Refusal ? error : navigator.onLine ? "noAnswer" : "offline" };
  }
  if (underWay !== mine) return;
  underWay = null;
  // Figures are as old as the request: a reply may have waited out a sleep.
  if (news.view) freshAt = began;
  if (news.view && since(began) > STALE_AFTER_MS) news.trouble = "slept";
  Object.assign(feed, news);
  try {
    changed();
  } catch (error) {
    console.error(error);
    distrust("broken");
  }
}

async function fetchNews(stopper) {
  await loadWords(stopper);
  if (!token.get()) return {};
  const view = await request("GET", "v1/floor", undefined, stopper);
  const isKnown = feed.plan && feed.plan.digest === view.plan_digest;
  const plan = isKnown ? feed.plan : await request("GET", "v1/floor/plan", undefined, stopper);
  if (!view.rooms || plan.digest !== view.plan_digest) throw new Error("not this plan's figures");
  return { plan, view, trouble: null, revoked: false };
}

function distrust(trouble) {
  underWay?.abort();
  underWay = null;
  if (feed.view) feed.trouble = trouble;
  changed();
}

function wake() {
  distrust("slept");
  if (!document.hidden) askNow();
}

/** Goes by the clocks, never by how often it was called: timers stop during sleep. */
function watch() {
  const slept = since(watchedAt) > STALE_AFTER_MS;
  watchedAt = now();
  if (document.hidden) return;
  if (slept) return wake();
  if (!feed.trouble && since(freshAt) > STALE_AFTER_MS) {
    feed.trouble = "noAnswer";
    changed();
  }
  if (!underWay && since(askedAt) >= ASK_EVERY_MS) askNow();
}

export function follow(onChange) {
  changed = onChange;
  // Also on the way to sleep, so that the first picture after waking already says so.
  document.addEventListener("visibilitychange", wake);
  addEventListener("pagehide", () => distrust("slept"));
  addEventListener("pageshow", (event) => event.persisted && wake());
  addEventListener("offline", () => distrust("offline"));
  addEventListener("online", askNow);
  setInterval(watch, WATCH_EVERY_MS);
  askNow();
}
