// The frame of the page: its tabs, and what stands above and below them.

import { alertsTab, showAdvice, showAsking } from "./alerts.js";
import { clearingTab } from "./clearing.js";
import { button, byId, empty, redraw, setText } from "./dom.js";
import { askNow, feed, follow, unpair } from "./feed.js";
import { language, takeLink, token } from "./pairing.js";
import { planTab } from "./plan.js";
import { forgetRoom, showRoom } from "./room.js";
import { dismiss } from "./taps.js";
import { needsSearch } from "./wings.js";
import { clock, hasWords, languages, say } from "./words.js";

const TABS = { plan: planTab, alerts: alertsTab, clearing: clearingTab };
const tabButtons = document.querySelectorAll("[data-tab]");
let tab = "plan";
let built = {};

/** Starts afresh for another plan or language. With no plan, nothing of the museum is left in the page. */
function build(plan) {
  if (built.plan === plan && built.language === document.documentElement.lang) return;
  built = { plan, language: document.documentElement.lang, tabs: {} };
  forgetRoom();
  dismiss();
  byId("search").value = "";
  for (const id of [...Object.keys(TABS), "advice", "asking", "asking-count", "who"]) empty(byId(id));
  if (plan) for (const name in TABS) built.tabs[name] = TABS[name](byId(name), plan);
}

function staleNotice({ view, trouble }) {
  const reason = trouble ? (trouble.message ?? say(trouble)) : view?.stale;
  if (!token.get() || !reason) return "";
  if (!view) return reason;
  const from = trouble && !view.stale ? ` ${say("figuresFrom", { time: clock(view.now) })}` : "";
  return `${say("stale")}. ${reason}${from}`;
}

function showLanguages(isWanted) {
  byId("languages").hidden = !isWanted;
  redraw(byId("languages"), null, () =>
    languages().map(([code, name]) => {
      const choice = button("", () => (language.set(code), askNow()), name);
      choice.lang = code;
      choice.setAttribute("aria-pressed", code === document.documentElement.lang);
      return choice;
    }),
  );
}

function showFrame({ plan, view, revoked }, notice) {
  document.body.classList.toggle("stale", Boolean(notice && view));
  for (const id of ["stale", "room-stale"]) setText(byId(id), notice);
  setText(byId("museum"), plan?.name || "Galleria");
  setText(byId("mode"), view && view.mode !== "live" ? say(view.mode) : "");
  setText(byId("clock"), view ? clock(view.now) : "");
  setText(byId("why-unpaired"), say(revoked ? "revoked" : "unpaired"));
  byId("unpaired").hidden = Boolean(token.get());
  byId("search").hidden = !(plan && needsSearch(plan) && ["plan", "clearing"].includes(tab));
  document.querySelector("nav").hidden = !plan;
  for (const each of tabButtons) {
    each.setAttribute("aria-current", each.dataset.tab === tab);
    byId(each.dataset.tab).hidden = !plan || each.dataset.tab !== tab;
  }
  showLanguages(!token.get() || (plan && tab === "phone"));
}

function show() {
  if (!hasWords()) return;
  const [{ plan, view }, notice] = [feed, staleNotice(feed)];
  build(plan);
  showFrame(feed, notice);
  if (!plan) return;
  setText(byId("who"), plan.may_change ? say("pairedAs", { name: plan.who }) : say("readOnly"));
  showAdvice(plan, view, !notice && ["plan", "alerts"].includes(tab));
  showAsking(plan, view, tab, Boolean(notice));
  showRoom();
  built.tabs[tab]?.(view, Boolean(notice), byId("search").value);
}

for (const each of tabButtons) {
  each.addEventListener("click", () => {
    tab = each.dataset.tab;
    show();
    document.querySelector("main").scrollTop = 0;
  });
}
byId("search").addEventListener("input", show);
byId("dismiss").addEventListener("click", dismiss);
byId("unpair").addEventListener("click", () => confirm(say("reallyUnpair")) && unpair());
// A new code may be scanned into a tab that is open already.
addEventListener("hashchange", () => takeLink() && askNow());

takeLink();
follow(show);
