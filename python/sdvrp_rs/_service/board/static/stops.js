// Moving and locking stops: by dragging, by keyboard, or through the panel of the chosen stop.
import { change, show } from "./day.js";
import { all, one } from "./page.js";

const panel = /** @type {HTMLFormElement} */ (one("#chosen"));
/** @type {HTMLElement} */
let chosen = null;
/** @type {HTMLElement} */
let dragged = null;

const vehicleOf = (element) => element.closest(".vehicle");
const isEditable = () => !one(".read-only");
const originOf = (stop) =>
  stop.dataset.customer ? { customer: stop.dataset.customer } : { route: Number(vehicleOf(stop).dataset.toRoute), position: Number(stop.dataset.position) };

/** The stop is drawn anew, so it is found again to keep the keyboard's focus. */
async function edit(stop, body, route) {
  const hadPanel = chosen === stop;
  show(await (await change("edits", { ...originOf(stop), ...body })).json());
  const twins = all(".vehicle .stop").filter((each) => each.dataset.id === stop.dataset.id);
  const twin = twins.find((each) => vehicleOf(each).dataset.toRoute === route) ?? twins.pop();
  twin?.focus({ preventScroll: true });
  choose(hadPanel ? twin : null);
}

function move(stop, vehicle, before) {
  const { toRoute, toType } = vehicle.dataset;
  return edit(stop, { action: "move", before, ...(toType ? { to_type: toType } : { to_route: Number(toRoute) }) }, toRoute);
}

const toggleLock = (stop) => edit(stop, { action: stop.matches(".locked") ? "unlock" : "lock" }, vehicleOf(stop).dataset.toRoute);

export function selectRoute(route) {
  document.body.classList.toggle("selecting", Boolean(route));
  for (const element of all("[data-route]")) element.classList.toggle("selected", element.dataset.route === route);
  if (map) showSelected();
}

export function choose(stop) {
  for (const element of all(".sought")) element.classList.remove("sought");
  chosen = stop;
  panel.hidden = !stop;
  if (!stop) return selectRoute(null);
  for (const element of all("#map circle, .stop")) element.classList.toggle("sought", element.dataset.id === stop.dataset.id);
  const vehicles = all(".vehicle");
  one("b", panel).textContent = stop.dataset.about;
  one(".movable", panel).hidden = !stop.draggable || !isEditable() || !vehicles.length;
  panel.vehicle.replaceChildren(...vehicles.map((each, index) => new Option(each.dataset.name, String(index), false, each === vehicleOf(stop))));
  panel.lock.textContent = stop.matches(".locked") ? "Unlock" : "Lock to its vehicle";
  panel.lock.hidden = !vehicleOf(stop);
  listPositions();
}

function listPositions() {
  const others = all("[data-position]", all(".vehicle")[panel.vehicle.value] ?? panel).filter((each) => each !== chosen && !each.matches(".done, .next"));
  const options = others.map((each) => new Option(`before ${each.textContent}`, each.dataset.position));
  panel.elements["before"].replaceChildren(...options, new Option("at the end", "", true, true));
}

/** The vehicle under the pointer, and the stop that a dropped one would go before. */
function dropTarget(event) {
  const vehicle = dragged && event.target.closest?.(".vehicle");
  const isAhead = (box) => event.clientY < box.top || (event.clientY <= box.bottom && event.clientX < box.left + box.width / 2);
  const next = vehicle && event.target.closest(".stops") && all("[data-position]", vehicle).find((each) => isAhead(each.getBoundingClientRect()));
  return { vehicle, next };
}

function markDropTarget(...elements) {
  for (const element of all(".target")) element.classList.remove("target");
  for (const element of elements) element?.classList?.add("target");
}

function onKey(event, run) {
  const stop = event.target.closest(".vehicle .stop");
  if (event.key === "Escape") choose(null);
  if (!stop || !isEditable() || event.ctrlKey || event.metaKey || event.altKey) return;
  // Keys may come faster than answers, so each acts on the stop that has the focus when its turn comes.
  const inTurn = (action) => {
    event.preventDefault();
    run(() => document.activeElement.matches(".vehicle .stop") && action(document.activeElement));
  };
  const along = { ArrowLeft: -1, ArrowRight: 2 }[event.key];
  const across = { ArrowUp: "previousElementSibling", ArrowDown: "nextElementSibling" }[event.key];
  if (event.key.toLowerCase() === "l") inTurn(toggleLock);
  if (event.shiftKey && along) inTurn((own) => move(own, vehicleOf(own), Number(own.dataset.position) + along));
  if (event.shiftKey && across) inTurn((own) => vehicleOf(own)[across] && move(own, vehicleOf(own)[across], null));
}

function onClick(event) {
  const dot = !wasDragged && event.target.closest("#where circle[data-id]");
  const route = event.target.closest("[data-route]")?.dataset.route;
  const isOwn = (each) => each.dataset.id === dot.dataset.id && vehicleOf(each)?.dataset.toRoute === route;
  const stop = dot ? all(".stop").find(isOwn) : event.target.closest(".stop");
  if (dot) stop?.focus();
  if (stop) choose(stop);
  else if (route && !wasDragged) selectRoute(event.target.closest(".selected") ? null : route);
}

/** `run` performs an action in its turn, and shows any refusal. */
export function listen(run) {
  document.addEventListener("click", onClick);
  document.addEventListener("keydown", (event) => onKey(event, run));
  document.addEventListener("dragstart", (event) => {
    dragged = isEditable() ? /** @type {HTMLElement} */ (event.target).closest?.(".stop") : null;
    if (dragged) event.dataTransfer.setData("text/plain", dragged.dataset.id);
  });
  document.addEventListener("dragover", (event) => markDropTarget(...Object.values(dropTarget(event))));
  document.addEventListener("dragend", () => {
    dragged = null;
    markDropTarget();
  });
  document.addEventListener("drop", (event) => {
    const [stop, { vehicle, next }] = [dragged, dropTarget(event)];
    markDropTarget();
    if (vehicle) run(() => stop.isConnected && move(stop, vehicle, next ? Number(next.dataset.position) : null));
  });
}

export const actions = {
  listPositions,
  closeChosen: () => choose(null),
  lockChosen: () => toggleLock(chosen),
  moveChosen: () => move(chosen, all(".vehicle")[panel.vehicle.value], panel.elements["before"].value ? Number(panel.elements["before"].value) : null),
  async lockRoute(button) {
    show(await (await change("edits", { action: button.dataset.action, route: Number(vehicleOf(button).dataset.toRoute) })).json());
    choose(null);
  },
};
