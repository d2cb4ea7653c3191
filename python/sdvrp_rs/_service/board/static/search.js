// Starting a search, from the plan's screen or with the day's news, and watching it.
import { change, day, load, request } from "./day.js";
import { placeEntries } from "./orders.js";
import { all, one } from "./page.js";

const POLL_MS = 250;
let timer = 0;
let isForTheRest = false;

async function start(form, body) {
  const numberIn = (name) => (form.elements[name]?.value ? Number(form.elements[name].value) : null);
  await change("search", { seconds: numberIn("seconds"), balance: numberIn("balance"), change_cost: numberIn("change_cost"), ...body });
  await load("plan");
  isForTheRest = body.kind === "news" || Boolean(one(".stop.done"));
}

function newOrder(form) {
  const { id, address, ...fields } = Object.fromEntries(all("[data-order]", form).filter((input) => input.value.trim()).map((input) => [input.dataset.order, input.value.trim()]));
  if (!id && (address || Object.keys(fields).length)) throw new Error("give the new order an id");
  if (!id) return [];
  if (!address && !fields.x) throw new Error("say where the new order is");
  if (all("[name=cancelled]", form).some((box) => box.value === id)) throw new Error(`there is an order ${id} already; give the new one another id`);
  return [...Object.entries(fields).map(([field, value]) => ({ part: "added", name: id, field, value })), ...(address ? placeEntries("added", id, address) : [])];
}

function propose(form) {
  const ticked = (name) => all(`[name=${name}]:checked`, form).map((box) => box.value);
  const delays = all("[data-delay]", form).filter((input) => input.value).map((input) => [input.dataset.delay, Number(input.value)]);
  const entries = [...newOrder(form), ...ticked("cancelled").map((name) => ({ part: "cancelled", name, value: "yes" }))];
  return start(form, { kind: "news", now: form.now.value, down: ticked("down"), delays: Object.fromEntries(delays), entries });
}

/** In straight lines, since the courses along the roads would take too long to find for each new plan. */
function sketch(routes) {
  const points = new Map(all("#map circle[data-id]").map((dot) => [dot.dataset.id, `${dot.getAttribute("cx")},${dot.getAttribute("cy")}`]));
  for (const depot of all("#map .depot")) points.set(depot.dataset.id, depot.getAttribute("d").slice(1).split("h")[0]);
  const colours = one("#timeline").dataset.colours.split(" ");
  const group = one("#sketch") ?? svgElement(map, "g", { id: "sketch" });
  group.replaceChildren();
  routes.forEach((ids, index) => {
    svgElement(group, "polyline", { points: ids.map((id) => points.get(id) ?? "").join(" "), stroke: colours[index % colours.length] });
  });
}

function showProgress(progress) {
  const left = progress?.unserved ? `, with ${progress.unserved} left out` : "";
  const past = isForTheRest ? " That is for the rest of the day." : "";
  one("#progress span").textContent = progress
    ? `After ${progress.seconds.toFixed(0)} s, the best plan costs ${progress.cost.toFixed(2)}${left}.${past}`
    : "Getting ready…";
  if (progress && one("#where")) sketch(progress.routes);
}

/** `run` performs an action in its turn, and shows any refusal. */
export function watch(run) {
  clearTimeout(timer);
  one("#progress").hidden = !day.is_searching;
  document.body.classList.toggle("searching", day.is_searching);
  const poll = async () => {
    const answer = await request("GET", `/${day.id}/search`).then((answer) => answer.json(), () => null);
    if (own !== timer) return;
    // With no answer, the server may be starting again, and will then go on with the search.
    if (answer && !answer.is_searching) return run(() => load("plan"));
    showProgress(answer?.progress);
    own = timer = setTimeout(poll, POLL_MS);
  };
  let own = (timer = day.is_searching ? setTimeout(poll) : 0);
}

export const actions = {
  propose,
  search: (form, event) => start(form, { kind: event.submitter.value }),
  stopSearch: () => request("POST", `/${day.id}/search/stop`),
};
