// Dragging stops: onto a stop to go beside it, or onto a lane, a spare vehicle or a day to go to their best places.
import { view } from "./day.js";
import { edit } from "./edits.js";
import { all, around, showMessage } from "./page.js";
import { run } from "./queue.js";
import { neighboursOf } from "./selection.js";

let dragged = [];
let isMarkerDragged = false;

/** Nothing is drawn again meanwhile, which would end the drag. */
export const isDragging = () => dragged.length > 0 || isMarkerDragged;

export function setMarkerDragged(value) {
  isMarkerDragged = value;
}

/** The element to mark, its mark, and the fields of the edit. */
function targetOf(event) {
  const place = around(event, ".read-only *") ? null : around(event, "[data-route], [data-target]");
  if (!place || !dragged.length) return null;
  if (place.dataset.target) return { element: place, mark: "drop-on", fields: { ...JSON.parse(place.dataset.target), best: true } };
  const to_route = Number(place.dataset.route);
  const stop = around(event, "[data-stop]");
  if (!stop) return { element: place, mark: "drop-on", fields: { to_route, best: true } };
  const box = stop.getBoundingClientRect();
  const isAfter = stop.matches(".row") ? event.clientY > box.top + box.height / 2 : event.clientX > box.left + box.width / 2;
  const stops = neighboursOf(stop);
  const before_stop = stops[stops.indexOf(stop) + Number(isAfter)]?.dataset.stop;
  return { element: stop, mark: isAfter ? "drop-after" : "drop-before", fields: { to_route, before_stop } };
}

function unmark() {
  for (const element of all(".drop-on, .drop-before, .drop-after")) element.classList.remove("drop-on", "drop-before", "drop-after");
}

document.addEventListener("dragstart", (event) => {
  const id = around(event, "#screen [data-stop]")?.dataset.stop;
  if (!id) return;
  dragged = view.stops.includes(id) ? view.stops : [id];
  event.dataTransfer.setData("text/plain", id);
  event.dataTransfer.effectAllowed = "move";
});
document.addEventListener("dragover", (event) => {
  const target = targetOf(event);
  unmark();
  if (!target) return;
  event.preventDefault();
  target.element.classList.add(target.mark);
});
document.addEventListener("drop", (event) => {
  const [target, stops] = [targetOf(event), dragged];
  dragged = [];
  if (!target) return;
  event.preventDefault();
  unmark();
  const isOntoItself = stops.length === 1 && stops[0] === target.element.dataset.stop;
  showMessage("");
  if (!isOntoItself) run(() => edit({ action: "move", stops, ...target.fields }));
});
document.addEventListener("dragend", () => {
  dragged = [];
  unmark();
});
