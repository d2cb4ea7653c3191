// Starts the board. An element names its action in data-click, data-change or data-submit, and actions run one at a time.
import { change, day, load } from "./day.js";
import * as handout from "./handout.js";
import * as home from "./home.js";
import * as orders from "./orders.js";
import { all, one, presentTime, showMessage } from "./page.js";
import * as search from "./search.js";
import * as stops from "./stops.js";

let queue = Promise.resolve();
let waiting = 0;

function run(action) {
  document.body.setAttribute("aria-busy", String(++waiting > 0));
  queue = queue.then(async () => {
    try {
      showMessage("");
      await action();
    } catch (error) {
      await recover(error).catch(() => {});
      if (error.status !== 401) showMessage(error.message);
    }
    document.body.setAttribute("aria-busy", String(--waiting > 0));
  });
}

/** After a refusal for being stale, the tab shows the day as it is now. */
async function recover(error) {
  one("#sign-in").hidden = error.status !== 401;
  if (error.status === 409) await load();
  if (error.status === 404 && !one("#screen *")) await home.goHome();
}

async function start() {
  const given = new URLSearchParams(location.hash.slice(1));
  if (given.has("token")) localStorage.setItem("token", given.get("token"));
  day.id = given.get("day") ?? "";
  await (day.id ? load(given.get("screen") ?? "") : home.goHome());
}

async function step(name) {
  await orders.saveForms();
  await change(`history/${name}`);
  await load();
}

const actions = {
  ...handout.actions,
  ...home.actions,
  ...orders.actions,
  ...search.actions,
  ...stops.actions,
  hideMessage: () => {},
  step: (button) => step(button.dataset.step),
  goHome: () => orders.saveForms().then(home.goHome),
  async signIn(form) {
    localStorage.setItem("token", form.token.value.trim());
    await start();
    form.hidden = true;
  },
};

for (const kind of ["click", "change", "submit"]) {
  document.addEventListener(kind, (event) => {
    const target = /** @type {HTMLElement} */ (event.target);
    const element = /** @type {HTMLElement} */ (target.closest(`[data-${kind}]`));
    const screen = kind === "click" && target.dataset?.screen;
    if (kind === "submit") event.preventDefault();
    if (screen) run(() => orders.saveForms().then(() => load(screen)));
    else if (element) run(() => actions[element.dataset[kind]](element, event));
  });
}

document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && !document.activeElement.matches("input") && event.key.toLowerCase();
  if (day.id && (key === "z" || key === "y")) run(() => step(key === "y" || event.shiftKey ? "redo" : "undo"));
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  const file = event.dataTransfer.files[0];
  if (file) run(() => (day.id && day.screen === "orders" ? orders.replaceDropped(file) : home.openDropped(file)));
});
document.addEventListener("screenshown", () => {
  useMap();
  const unplanned = /** @type {HTMLTemplateElement} */ (one("#unplanned"));
  if (unplanned) one("#marks").before(...all("circle", unplanned.content));
  for (const input of all("[data-now]")) input.value = presentTime();
  stops.choose(null);
  orders.letMarkersBeDragged(run);
  handout.fillInLinks();
  search.watch(run);
});
window.addEventListener("hashchange", () => run(start));
stops.listen(run);
run(start);
