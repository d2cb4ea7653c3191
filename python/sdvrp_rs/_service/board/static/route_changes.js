// Tells a driver how their route differs from the one that they last acknowledged.
import { all, keep, kept, one } from "./page.js";

const NAME = `seen ${location.hash}`;

function shownRoute() {
  const calls = all(".call").map(({ dataset, classList }) => ({
    id: `${dataset.occurrence} ${dataset.customer}`,
    title: dataset.title,
    task: dataset.task,
    turn: Number(dataset.turn),
    isOpen: !classList.contains("done"),
  }));
  const { day = "", departure = "" } = one("#route")?.dataset ?? {};
  return { day, departure, calls: calls.sort((first, second) => first.turn - second.turn) };
}

function differences(seen, shown) {
  const find = (route, call) => route.calls.find((own) => own.id === call.id);
  const open = shown.calls.filter((call) => call.isOpen && find(seen, call));
  const earlierOrder = seen.calls.filter((call) => open.some((own) => own.id === call.id));
  const named = (words, calls) => (calls.length ? `${words}: ${calls.map((call) => call.title).join(", ")}.` : "");
  return [
    named("New", shown.calls.filter((call) => !find(seen, call))),
    named("No longer yours", seen.calls.filter((call) => !find(shown, call))),
    named("Other amounts, notes or address", open.filter((call) => call.task !== find(seen, call).task)),
    open.some((call, index) => call.id !== earlierOrder[index].id) ? "The order of your stops is new." : "",
    seen.departure && shown.departure && seen.departure !== shown.departure ? `You leave at ${shown.departure}.` : "",
  ].filter(Boolean);
}

export function acknowledge() {
  keep(NAME, shownRoute());
  one("#changed").hidden = true;
}

/** Another day is no change. */
export function showChanges() {
  const [seen, shown] = [kept(NAME, null), shownRoute()];
  const lines = seen?.day && (seen.day === shown.day || !shown.day) ? differences(seen, shown) : [];
  if (!lines.length) return acknowledge();
  one("#changed span").textContent = lines.join(" ");
  one("#changed").hidden = false;
}
