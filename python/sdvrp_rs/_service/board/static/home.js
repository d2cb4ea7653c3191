// The first screen, and starting a day: from a file, from what the board remembers, from an example or from a week.
import { askServer, change, day, load, openDay, request, showFrame } from "./day.js";
import { dropDraftsUnder } from "./drafts.js";
import { one, showParts } from "./page.js";

const open = async (answer) => openDay((await answer.json()).id);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The choices of the first screen count only there. */
export async function startDay(file) {
  if (file.name && !file.size) throw new Error("that file is empty");
  const isTrial = !day.id && file.size > 0 && one("#is-trial").checked;
  const date = day.id ? "" : one("#new-date").value;
  const query = new URLSearchParams({ name: file.name ?? "Typed orders", remember: String(!isTrial), ...(date ? { date } : {}) });
  await open(await askServer("POST", `days?${query}`, file));
  one("#new-date").value = "";
}

function button(text, click, id, className) {
  const element = Object.assign(document.createElement("button"), { textContent: text, className });
  Object.assign(element.dataset, { click, id });
  return element;
}

function rowOf({ id, name, date, days, state, is_remembered }) {
  const written = date && new Date(`${date}T12:00`).toLocaleDateString("en-GB", { dateStyle: "full" }).replace(",", "");
  const title = !date ? name : days ? `Week from ${written}` : written;
  const row = document.createElement("tr");
  const cells = [button(title, "openDay", id, "link"), date ? name : "", is_remembered ? state : `${state}, on its own`, button("Delete", "deleteDay", id, "quiet")];
  for (const content of cells) row.insertCell().append(content);
  return row;
}

export async function goHome() {
  const days = await (await askServer("GET", "days")).json();
  Object.assign(day, { id: "", screen: "", is_searching: false, map: null });
  history.replaceState(null, "", "#");
  showParts({ screen: "" });
  one("#days").replaceChildren(...days.sort((one, other) => (other.date ?? other.changed).localeCompare(one.date ?? one.changed)).map(rowOf));
  one("#earlier").hidden = !days.length;
  showFrame();
  document.dispatchEvent(new CustomEvent("shown", { detail: {} }));
  const memory = await (await askServer("GET", "memory")).json();
  one("#memory").hidden = one("#empty-day").hidden = !memory.customers;
  one("#memory span").textContent = `The board remembers ${counted(memory.customers, "customer")}, the fleet and the settings.`;
}

export const actions = {
  goHome,
  openDay: (element) => openDay(element.dataset.id),
  openEmptyDay: () => startDay(new Blob([])),
  openExample: async (element) => open(await askServer("POST", `days/examples/${element.dataset.kind}`)),
  async startDay({ dataset }) {
    const question = `These earlier days have not been started: ${dataset.skipped}. Their orders come over only if you drag them to this day first. Start it all the same?`;
    if (!dataset.skipped || confirm(question)) await open(await change("days", { day: dataset.day }));
  },
  async openFile(input) {
    const [file] = input.files;
    if (file) await startDay(file).finally(() => (input.value = ""));
  },
  async catchUp(element) {
    await change("catch-up", { takes_leftovers: !element.dataset.without });
    await load();
  },
  async remember() {
    await request("POST", "/remember");
    await load();
  },
  async deleteDay(element) {
    if (!confirm("Delete this day, with its plans and its drivers' reports?")) return;
    await askServer("DELETE", `days/${element.dataset.id}`);
    dropDraftsUnder(element.dataset.id);
    await goHome();
  },
  async forget() {
    if (!confirm("Forget the customers, the fleet, the settings and the drivers' links? The days themselves stay.")) return;
    await askServer("DELETE", "memory");
    await goHome();
  },
};
