// A driver's page. Its key follows the # of its address, so it is in no server's log.
import { clearForm, keepDraftsUnder, redraw } from "./drafts.js";
import * as outbox from "./outbox.js";
import { all, around, ask, keep, kept, localClock, noButtonPressed, one, showMessage, showParts } from "./page.js";
import { callOf, reportIn, showFieldsThatApply } from "./reports.js";
import { acknowledge, showChanges } from "./route_changes.js";

const REFRESH_MS = 10000;
const PATIENCE_MS = 15000;
const DOUBLE_TAP_MS = 600;
const PAGE = `page ${location.hash}`;
let shownHtml = null;
let turn = Promise.resolve();
let hasSignal = true;
let lastTap = -Infinity;

function show(html) {
  const earlierDay = one("#route")?.dataset.day;
  if (html !== shownHtml) redraw(() => showParts({ screen: html }));
  shownHtml = html;
  showFieldsThatApply();
  showChanges();
  showWaiting();
  if (earlierDay !== one("#route")?.dataset.day && one(".call.done, .call.waiting")) goToNextStop();
}

/** Marks the stops whose reports are still on the phone, and the one that comes next. */
function showWaiting() {
  const waiting = outbox.waiting().filter((own) => own.report.day === one("#route")?.dataset.day);
  for (const card of all(".call")) {
    const { customer, occurrence } = callOf(card);
    const own = waiting.find(({ report }) => report.customer === customer && report.occurrence === occurrence);
    card.classList.toggle("waiting", Boolean(own?.report.outcome));
    one(".unsent-report", card).hidden = !own;
    one(".unsent-report span", card).textContent = own?.report.outcome ? `Reported as ${own.report.outcome}.` : "Taken back.";
  }
  const next = one(".call:not(.done, .waiting, .assumed, .missed)");
  for (const card of all(".call")) card.classList.toggle("next", card === next);
  const count = outbox.waiting().length;
  one("#signal").hidden = hasSignal;
  one("#signal").textContent = count ? `No signal. Reports that wait on this phone: ${count}. They go by themselves while this page is open.` : "No signal. This is the route as it last was.";
}

const goToNextStop = () => one(".call.next")?.scrollIntoView({ block: "center" });

async function fetchPage(method, path, body = undefined) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  try {
    const { parts } = await (await ask(location.hash.slice(1), method, path, body, patience.signal)).json();
    keep(PAGE, parts.screen);
    return parts.screen;
  } finally {
    clearTimeout(timer);
  }
}

/** Only these say that the server has judged the report itself. After any other failure, it is sent again. */
const isRefusal = (error) => [404, 409, 422].includes(error.status);

/** Sends what is waiting, in order, and shows the route as it then is. */
async function exchange() {
  try {
    let html = null;
    for (let own; (own = outbox.waiting()[0]); outbox.remove(own.id)) {
      html = await fetchPage("POST", "api/driver/reports", own.report).catch((error) => {
        if (!isRefusal(error)) throw error;
        showMessage(`your report for ${own.title} was not taken: ${error.message}`);
        return null;
      });
    }
    html ??= await fetchPage("GET", `api/driver?clock=${localClock()}`);
    hasSignal = true;
    await noButtonPressed();
    show(html);
  } catch (error) {
    hasSignal = error.status === 401;
    outbox.markAllDelayed();
    if (error.status === 401) lose(error);
    showWaiting();
  }
}

/** A link that is withdrawn leaves no route on the phone. */
function lose(error) {
  const unsent = outbox.waiting().map((own) => own.title).join(", ");
  keep(PAGE, null);
  showParts({ screen: (shownHtml = "") });
  acknowledge();
  showMessage(unsent ? `${error.message}, and tell them of ${unsent}, which could not be sent` : error.message);
}

const refresh = () => (turn = turn.then(exchange));

function report(card, fields) {
  const cards = all(".call");
  const skipped = cards.slice(0, cards.indexOf(card)).filter((own) => !own.matches(".done, .waiting, .passed, .assumed"));
  const question = `${skipped[0]?.dataset.title} comes first, and has no report. Report ${card.dataset.title} all the same?`;
  if (fields.outcome && skipped.length && !confirm(question)) return false;
  outbox.add({ day: one("#route").dataset.day, ...callOf(card), clock: localClock(), ...fields }, card.dataset.title);
  showMessage("");
  showWaiting();
  if (fields.outcome) goToNextStop();
  refresh();
  return true;
}

const actions = {
  acknowledge,
  hideMessage: () => showMessage(""),
  done: (button) => report(button.closest(".call"), { outcome: "done" }),
  takeBack: (button) => report(button.closest(".call"), { time: null }),
};

document.addEventListener("click", (event) => {
  const button = around(event, "[data-click]");
  // After a report, the page moves on, and another stop's button lies under the finger.
  if (!button || (button.closest(".call") && event.timeStamp - lastTap < DOUBLE_TAP_MS)) return;
  actions[button.dataset.click](button);
  if (button.closest(".call")) lastTap = event.timeStamp;
});
document.addEventListener("submit", (event) => {
  const form = around(event, "form");
  event.preventDefault();
  try {
    if (report(form.closest(".call"), reportIn(form))) clearForm(form);
  } catch (error) {
    showMessage(error.message);
  }
});
document.addEventListener("visibilitychange", () => document.hidden || refresh());
window.addEventListener("online", refresh);
window.addEventListener("hashchange", () => location.reload());

history.scrollRestoration = "manual";
keepDraftsUnder(location.hash);
if (kept(PAGE, null)) show(kept(PAGE, null));
refresh().then(() => one(".call.done") && goToNextStop());
(function keepRefreshing() {
  setTimeout(() => (document.hidden && !outbox.waiting().length ? turn : refresh()).then(keepRefreshing), REFRESH_MS);
})();
// Browsers offer this only behind HTTPS, or on the server's own computer.
navigator.serviceWorker?.register("offline.js", { scope: "driver" }).catch(() => {});
