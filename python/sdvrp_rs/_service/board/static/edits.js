// Changing the plan by hand, with buttons and keys. The server says what each change costs, or why it cannot be made.
import { changeAndShow, view } from "./day.js";
import { clearForm, refuse } from "./drafts.js";
import { all, around, one, showMessage } from "./page.js";
import { run } from "./queue.js";

/** It is about the selected stops, unless it names a route. */
export const edit = (fields, whenStored = undefined) => changeAndShow("edits", { stops: "route" in fields ? [] : view.stops, ...fields }, whenStored);

/** A button has all its fields in data-edit. A form adds its own, of which a target is several in JSON. */
export async function editFrom(element) {
  const fields = JSON.parse(element.dataset.edit);
  const filled = all("[name]", element).filter((field) => field.value.trim());
  for (const { name, value, type } of filled) {
    Object.assign(fields, name === "target" ? JSON.parse(value) : { [name]: type === "number" ? Number(value) : value });
  }
  try {
    await edit(fields, () => element.matches("form") && clearForm(element));
  } catch (error) {
    const box = filled.find((field) => field.matches("input"));
    if (error.status !== 422 || !box) throw error;
    refuse(box, error.message);
  }
}

const inLane = (id) => all(".lane .stop").find((stop) => stop.dataset.stop === id);

/** One place earlier or later in its route. */
async function nudge(id, step) {
  const lane = inLane(id)?.closest(".lane");
  if (!lane) throw new Error("show that stop's vehicle first");
  const ids = all(".stop", lane).map((stop) => stop.dataset.stop);
  const position = ids.indexOf(id);
  if (!ids[position + step]) return;
  await edit({ action: "move", stops: [id], to_route: Number(/** @type {HTMLElement} */ (lane).dataset.route), before_stop: ids[step < 0 ? position - 1 : position + 2] });
}

function editByKey(event, stop) {
  const id = stop.dataset.stop;
  const lane = /** @type {HTMLElement} */ (stop.closest(".lane"));
  const other = /** @type {HTMLElement} */ ({ ArrowUp: lane.previousElementSibling, ArrowDown: lane.nextElementSibling }[event.key]);
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.shiftKey && step) return () => nudge(id, step);
  if (event.shiftKey && other?.dataset.route) return () => edit({ action: "move", to_route: Number(other.dataset.route), best: true });
  if (event.key.toLowerCase() === "l" && !event.ctrlKey && !event.metaKey) return () => edit({ action: stop.matches(".locked") ? "unlock" : "lock" });
  return null;
}

document.addEventListener("keydown", (event) => {
  const stop = around(event, ":not(.read-only) > #timeline .lane [data-stop]");
  const action = stop && editByKey(event, stop);
  if (!action) return;
  event.preventDefault();
  showMessage("");
  run(async () => {
    if (!view.stops.includes(stop.dataset.stop)) view.stops = [stop.dataset.stop];
    await action();
    (one(`.lane .${stop.classList[0]}.selected`) ?? one(".lane .selected"))?.focus();
  });
});

export const actions = { nudge: (button) => nudge(view.stops[0], Number(button.dataset.by)) };
