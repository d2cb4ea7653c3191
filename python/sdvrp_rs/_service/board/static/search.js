// Starting a search, from the plan's screen or with the day's news, and watching it.
import { change, day, goTo, request } from "./day.js";
import { dropDraft } from "./drafts.js";
import { sketch } from "./map.js";
import { all, one } from "./page.js";

const POLL_MS = 250;
let timer = 0;

async function start(form, body) {
  const numberIn = (name) => (form.elements[name]?.value ? Number(form.elements[name].value) : null);
  await change("search", { seconds: numberIn("seconds"), balance: numberIn("balance"), change_cost: numberIn("change_cost"), ...body });
}

const presentTime = () => new Date().toLocaleTimeString("en-US", { hour: "numeric", minute: "2-digit", hourCycle: day.has_am_and_pm ? "h12" : "h23" }).replace(/\s/, " ");

async function propose(form) {
  const vehicleOf = (box) => box.name.slice(box.name.indexOf(" ") + 1);
  const delayed = all("[name^='delay ']", form).filter((box) => box.value);
  const down = all("[name^='down ']:checked", form);
  const delays = Object.fromEntries(delayed.map((box) => [vehicleOf(box), Number(box.value)]));
  await start(form, { kind: "news", now: form.now.value || presentTime(), down: down.map(vehicleOf), delays, awaits_reports: true });
  // A delay that stayed in its box would count a second time.
  for (const box of [...delayed, ...down]) dropDraft(box);
  await goTo("plan");
}

function showProgress(progress) {
  const left = progress?.unserved ? `, with ${progress.unserved} left out` : "";
  one("#progress span").textContent = progress ? `After ${progress.seconds.toFixed(0)} s, the best plan costs ${progress.cost.toFixed(2)}${left}.` : "Getting ready…";
  if (progress && one("#searching")) sketch(progress.routes, one("#searching").dataset.colours.split(" "));
}

/** The end of the search arrives as any other change does. */
function watch() {
  clearTimeout(timer);
  one("#progress").hidden = !day.is_searching;
  document.body.classList.toggle("searching", day.is_searching);
  if (!day.is_searching) return sketch([], []);
  const poll = async () => {
    const answer = await request("GET", "/search").then((answer) => answer.json(), () => null);
    if (own !== timer) return;
    if (answer?.is_searching) showProgress(answer.progress);
    own = timer = setTimeout(poll, POLL_MS);
  };
  let own = (timer = setTimeout(poll));
}

document.addEventListener("shown", () => {
  for (const box of all("[data-now]")) box.placeholder = presentTime();
  watch();
});

export const actions = {
  propose,
  async search(form, event) {
    await start(form, { kind: event.submitter.value });
    await goTo("plan");
  },
  stopSearch: () => request("POST", "/search/stop"),
};
