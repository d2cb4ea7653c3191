// A driver's page. Its key follows the # of its address, so it is in no server's log.
import { all, ask, presentTime, showMessage, showParts } from "./page.js";

const REFRESH_MS = 30000;
let latest = 0;

async function load(method, path, body = undefined) {
  const own = ++latest;
  try {
    const { parts } = await (await ask(location.hash.slice(1), method, path, body)).json();
    if (own === latest) showParts(parts);
    if (body) showMessage("");
  } catch (error) {
    if (error.status === 401) showParts({ screen: "" });
    if (body || error.status === 401 || own === 1) showMessage(error.message);
  }
}

/** It would wipe out a time that is being typed, and close a list that is being read. */
function refresh() {
  const isInUse = all("details[open]").length || all("input").some((input) => input.value !== input.defaultValue);
  if (!document.hidden && !isInUse) load("GET", "api/driver");
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  const [time] = all("input", form);
  const { customer, occurrence } = form.dataset;
  load("POST", "api/driver/reports", { customer, occurrence: Number(occurrence), time: time ? time.value || presentTime() : null });
});
document.addEventListener("visibilitychange", refresh);
window.addEventListener("hashchange", () => location.reload());
setInterval(refresh, REFRESH_MS);
load("GET", "api/driver");
