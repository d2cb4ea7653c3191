// Which stops are selected, and which vehicles list theirs. A stop has the same id in a lane, in a list and on the map.
import { day, load, view } from "./day.js";
import { all, around, one } from "./page.js";
import { run } from "./queue.js";

let anchor = "";
let isLoadWaiting = false;

export function markSelected() {
  const selected = new Set(view.stops);
  for (const element of all(".selected")) if (!selected.has(element.dataset.stop)) element.classList.remove("selected");
  for (const element of selected.size ? all("[data-stop]") : []) if (selected.has(element.dataset.stop)) element.classList.add("selected");
}

/** It shows at once, and its details follow. */
export function select(ids) {
  view.stops = [...new Set(ids)];
  markSelected();
  if (isLoadWaiting) return;
  isLoadWaiting = true;
  run(() => {
    isLoadWaiting = false;
    return day.id && load();
  });
}

/** The stops of the lane, the list or the day that one lies in, in their order. */
export const neighboursOf = (element) => all("[data-stop]", element.closest(".track, .listing, .day") ?? element.parentElement);

function choose(element, event) {
  const id = element.dataset.stop;
  const ids = neighboursOf(element).map((own) => own.dataset.stop);
  const isInARow = event.shiftKey && ids.includes(anchor) && !element.closest("#map");
  const [first, last] = [ids.indexOf(anchor), ids.indexOf(id)].sort((one, other) => one - other);
  if (isInARow) select([...view.stops, ...ids.slice(first, last + 1)]);
  else if (!event.ctrlKey && !event.metaKey && !event.shiftKey) select([id]);
  else select(view.stops.includes(id) ? view.stops.filter((own) => own !== id) : [...view.stops, id]);
  anchor = id;
}

document.addEventListener("click", (event) => {
  const element = around(event, "[data-stop]");
  if (element) choose(element, event);
});
document.addEventListener("keydown", (event) => {
  const element = around(event, "#screen [data-stop]");
  if (event.key === "Escape" && !around(event, "input") && view.stops.length) select([]);
  if (!element) return;
  if (event.key === " ") {
    event.preventDefault();
    choose(element, { ctrlKey: true, shiftKey: event.shiftKey });
  }
  const step = !event.shiftKey && { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = neighboursOf(element);
  const isAcrossLanes = element.closest(".track") && ["ArrowUp", "ArrowDown"].includes(event.key);
  const lane = element.closest(".lane")?.[step < 0 ? "previousElementSibling" : "nextElementSibling"];
  (isAcrossLanes ? lane && one(".stop", lane) : stops[stops.indexOf(element) + step])?.focus();
});
// Some browsers click a button as the space bar is let go.
document.addEventListener("keyup", (event) => event.key === " " && around(event, "#screen [data-stop]") && event.preventDefault());

export const actions = {
  clearSelection: () => select([]),
  selectRoute: (button) => select(all(".stop:not(.done, .assumed)", button.closest(".lane")).map((stop) => stop.dataset.stop)),
  async toggleVehicle(button) {
    const { vehicle } = button.closest("[data-vehicle]").dataset;
    view.vehicles = view.vehicles.includes(vehicle) ? view.vehicles.filter((own) => own !== vehicle) : [...view.vehicles, vehicle];
    await load();
    all(".lane").find((lane) => lane.dataset.vehicle === vehicle)?.querySelector("button").focus();
  },
};
