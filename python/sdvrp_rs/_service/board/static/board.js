// Starts the board. An element names its action in data-click, data-change or data-submit.
import { followChanges } from "./changes.js";
import { change, day, goTo, load, openDay, view } from "./day.js";
import * as edits from "./edits.js";
import * as entries from "./entries.js";
import * as handout from "./handout.js";
import * as home from "./home.js";
import * as live from "./live.js";
import "./map.js";
import { around, one, showMessage } from "./page.js";
import { onRefusal, run } from "./queue.js";
import * as search from "./search.js";
import * as selection from "./selection.js";

const TYPING_MS = 150;

/** After a refusal for being stale, the tab shows the day as it is now. */
onRefusal(async (error) => {
  one("#sign-in").hidden = error.status !== 401;
  if (error.status === 409 && day.id) await load().catch(() => {});
  if (error.status === 404 && !one("#screen *")) await home.goHome().catch(() => {});
  if (error.status !== 401) showMessage(error.message);
});

async function start() {
  const given = new URLSearchParams(location.hash.slice(1));
  if (given.has("token")) localStorage.setItem("token", given.get("token"));
  await (given.get("day") ? openDay(given.get("day"), given.get("screen")) : home.goHome());
}

async function step(name) {
  await change(`history/${name}`);
  await load();
}

const actions = {
  ...edits.actions,
  ...entries.actions,
  ...handout.actions,
  ...home.actions,
  ...live.actions,
  ...search.actions,
  ...selection.actions,
  hideMessage: () => {},
  step: (button) => step(button.dataset.step),
  async signIn(form) {
    localStorage.setItem("token", form.token.value.trim());
    await start();
    form.hidden = true;
  },
};

function actionFor(kind, event) {
  const element = around(event, kind === "click" ? "[data-click], [data-screen], [data-look], button[data-edit]" : `[data-${kind}], form[data-edit]`);
  if (!element || (kind === "change" && !element.dataset.change)) return null;
  const { screen, look, edit } = element.dataset;
  if (screen) return () => goTo(screen);
  if (look) return () => lookAt(JSON.parse(look));
  if (edit) return () => edits.editFrom(element);
  return () => actions[element.dataset[kind]](element, event);
}

async function lookAt(changes) {
  Object.assign(view, changes);
  await load();
}

for (const kind of ["click", "change", "submit"]) {
  document.addEventListener(kind, (event) => {
    const action = actionFor(kind, event);
    if (kind === "submit") event.preventDefault();
    if (!action) return;
    showMessage("");
    run(action);
  });
}

let typing = 0;
document.addEventListener("input", (event) => {
  const control = around(event, "[data-view]");
  if (!control) return;
  Object.assign(view, { [control.dataset.view]: control.value, page: 0 });
  clearTimeout(typing);
  typing = setTimeout(() => run(load), TYPING_MS);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && around(event, "#finder")) event.preventDefault();
  const key = (event.ctrlKey || event.metaKey) && !around(event, "input") && event.key.toLowerCase();
  if (day.id && (key === "z" || key === "y")) run(() => step(key === "y" || event.shiftKey ? "redo" : "undo"));
});
document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", (event) => {
  const file = event.dataTransfer.files[0];
  if (!file) return;
  event.preventDefault();
  const isReplacing = day.id && day.screen === "orders" && confirm(`Replace this day's file with ${file.name}?`);
  if (isReplacing || !day.id) run(() => (isReplacing ? entries.replaceFile(file) : home.startDay(file)));
});
window.addEventListener("hashchange", () => run(start));
run(start);
followChanges();
