// The first screen: opening a file, an example or an earlier day.
import { day, load, request } from "./day.js";
import { one, showParts } from "./page.js";

async function open(id) {
  day.id = id;
  await load("");
}

export async function openDropped(file) {
  if (file) await open((await (await request("POST", `?name=${encodeURIComponent(file.name)}`, file)).json()).id);
}

function button(text, click, id) {
  const element = document.createElement("button");
  element.textContent = text;
  Object.assign(element.dataset, { click, id });
  return element;
}

export async function goHome() {
  const days = await (await request("GET", "")).json();
  Object.assign(day, { id: "", is_searching: false });
  history.replaceState(null, "", "#");
  showParts({ screen: "" });
  const items = days.map(({ id, name, changed }) => {
    const item = document.createElement("li");
    item.append(button(name, "openDay", id), `changed ${new Date(changed).toLocaleString()}`, button("Delete", "deleteDay", id));
    return item;
  });
  one("#days").replaceChildren(...items);
  one("#name").textContent = "Planning board";
  one("#earlier").hidden = !days.length;
  one("#tabs").hidden = true;
  one("#home").hidden = false;
  document.dispatchEvent(new Event("screenshown"));
}

export const actions = {
  openDay: (element) => open(element.dataset.id),
  openExample: async (element) => open((await (await request("POST", `/examples/${element.dataset.kind}`)).json()).id),
  async openFile(input) {
    await openDropped(input.files[0]);
    input.value = "";
  },
  async deleteDay(element) {
    if (!confirm("Delete this day, with its plans and its drivers' reports?")) return;
    await request("DELETE", `/${element.dataset.id}`);
    await goHome();
  },
};
