// Changing orders, customers, the fleet and the settings. A box is sent as it is left, and a refusal shows beside it.
import { changeAndShow, day, load, request, view } from "./day.js";
import { clearForm, dropDraft, isBeingRedrawn, refuse } from "./drafts.js";
import { all, around, one } from "./page.js";
import { run } from "./queue.js";

const KEY_MS = 500;
let lastKey = 0;

export const amend = (entries, whenStored = undefined) => changeAndShow("amendments", { entries }, whenStored);

function send(box) {
  const { part, name, field, unit } = box.dataset;
  const { value } = box;
  if (box.type !== "select-one" && value === box.defaultValue) return dropDraft(box);
  if (box.dataset.sending === value) return;
  box.dataset.sending = value;
  run(async () => {
    try {
      await amend([{ part, name, field, unit, value }], () => dropDraft(box, value));
    } catch (error) {
      if (box.type === "select-one") box.value = one("option[selected]", box)?.value ?? "";
      if (error.status !== 422 || box.type === "select-one") throw error;
      refuse(box, error.message);
    } finally {
      delete box.dataset.sending;
    }
  });
}

document.addEventListener("focusout", (event) => {
  const box = around(event, "input[data-part]");
  // The box keeps the focus while another window is in front.
  if (box && !isBeingRedrawn() && document.activeElement !== box) send(box);
});
document.addEventListener("change", (event) => {
  const box = around(event, "select[data-part], [type=date][data-part]");
  // A date changes with each digit that is typed.
  if (box && (box.type === "select-one" || event.timeStamp - lastKey > KEY_MS)) send(box);
});
document.addEventListener("keydown", (event) => {
  const box = around(event, "input[data-part]");
  lastKey = event.timeStamp;
  if (box && event.key === "Enter") send(box);
  if (box && event.key === "Escape") dropDraft(box);
});

/** The id of the known customer that a box names, in full or by a part that fits no other. */
function customerIn(box) {
  const text = box.value.trim().toLowerCase();
  const known = all("#known option");
  const same = known.filter((option) => [option.value.toLowerCase(), option.dataset.id.toLowerCase()].includes(text));
  const fitting = same.length ? same : known.filter((option) => option.value.toLowerCase().includes(text));
  if (fitting.length === 1) return fitting[0].dataset.id;
  refuse(box, fitting.length ? "several customers fit that; choose one from the list" : "no customer has that name; add them under “Customers” first");
  return null;
}

async function addRecord(form) {
  const part = form.dataset.adds;
  const idBox = one("[name=id]", form);
  const name = idBox ? idBox.value.trim() || one("[name=name], [name=driver]", form).value.trim() : `new ${Date.now()}`;
  if (!name) throw new Error("give it a name or an id");
  const boxes = all("[data-field]", form).filter((box) => box.value.trim());
  const entries = boxes.map((box) => ({ part, name, field: box.dataset.field, value: box.name === "customer" ? customerIn(box) : box.value, is_new: Boolean(idBox) }));
  if (entries.some((entry) => entry.value === null)) return;
  try {
    await amend(entries, () => clearForm(form));
  } catch (error) {
    const box = error.message.includes("choose another id") ? idBox : boxes[error.entry];
    if (!box) throw error;
    return refuse(box, error.message);
  }
  Object.assign(view, part === "orders" ? { search: entries[0].value } : part === "vehicles" ? { record: name } : { search: name }, { page: 0 });
  await load();
}

export async function replaceFile(file) {
  await request("PUT", `/file?${new URLSearchParams({ revision: String(day.revision), name: file.name })}`, file);
  await load();
}

export const actions = {
  addRecord,
  enter: (button) => amend([JSON.parse(button.dataset.entry)]),
  confirmPlace: ({ dataset }) => amend([{ part: "places", name: dataset.name, field: "address", value: dataset.at }]),
  async replaceFile(input) {
    const [file] = input.files;
    if (file) await replaceFile(file).finally(() => (input.value = ""));
  },
};
