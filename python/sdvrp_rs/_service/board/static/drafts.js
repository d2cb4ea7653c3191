// What has been typed and not yet sent. It outlasts a reload, and the redrawing of its form.
import { all, around, keep, kept, sentence } from "./page.js";

const FIELDS = "#screen input[data-part], #screen form[id] :is(input, select)[name]";
let storageName = "";
let isRedrawing = false;
/** By a field's key, why it was refused. */
const faults = new Map();

const keyOf = ({ dataset, form, name }) => JSON.stringify(dataset.part ? [dataset.part, dataset.name, dataset.field] : [form.getAttribute("id"), name]);
const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value);
const drafts = () => kept(storageName, {});

/** Each day and each driver has its own. */
export function keepDraftsUnder(name) {
  if (storageName !== `drafts ${name}`) faults.clear();
  storageName = `drafts ${name}`;
}

export const dropDraftsUnder = (name) => keep(`drafts ${name}`, null);

/** A field that loses the focus only because it is drawn again has not been left. */
export const isBeingRedrawn = () => isRedrawing;

/** If the field has been typed in again since its value was `sent`, that stays. */
export function dropDraft(field, sent = valueOf(field)) {
  const { [keyOf(field)]: draft, ...others } = drafts();
  if (draft !== undefined && draft !== sent) return;
  keep(storageName, Object.keys(others).length ? others : null);
  faults.delete(keyOf(field));
  if (field.dataset.part && field.type !== "select-one") field.value = field.defaultValue;
  mark(field, false);
}

export function clearForm(form) {
  for (const field of all("[name]", form)) dropDraft(field);
  form.reset();
}

/** With the reason beside it, until it is mended or taken back. */
export function refuse(field, reason) {
  faults.set(keyOf(field), reason);
  if (field.isConnected) mark(field, true);
  restore();
}

function mark(field, isUnsent) {
  const fault = faults.get(keyOf(field));
  field.classList.toggle("unsent", isUnsent && Boolean(field.dataset.part));
  field.setAttribute("aria-invalid", String(Boolean(fault)));
  if (field.nextElementSibling?.matches(".fault")) field.nextElementSibling.remove();
  if (!fault) return;
  const note = Object.assign(document.createElement("small"), { className: "fault", textContent: sentence(fault) });
  note.setAttribute("role", "alert");
  field.after(note);
}

function restore() {
  const own = drafts();
  for (const field of Object.keys(own).length ? all(FIELDS) : []) {
    const draft = own[keyOf(field)];
    const isOffered = field.type !== "select-one" || all("option", field).some((option) => option.value === draft);
    if (draft === undefined || !isOffered) continue;
    if (valueOf(field) !== draft) Object.assign(field, field.type === "checkbox" ? { checked: draft } : { value: draft });
    mark(field, true);
    if (!field.dataset.part) field.closest("details:not([data-toggled])")?.toggleAttribute("open", true);
  }
}

/** Runs `draw`, and then puts back what was being typed, and where. */
export function redraw(draw) {
  const focused = /** @type {HTMLInputElement} */ (document.activeElement);
  const key = focused.matches(FIELDS) && keyOf(focused);
  const { selectionStart, selectionEnd } = focused;
  isRedrawing = true;
  try {
    draw();
  } finally {
    isRedrawing = false;
  }
  restore();
  const successor = key && !focused.isConnected && all(FIELDS).find((field) => keyOf(field) === key);
  if (!successor) return;
  successor.focus({ preventScroll: true });
  if (typeof selectionStart === "number") successor.setSelectionRange(selectionStart, selectionEnd);
}

document.addEventListener("input", (event) => {
  const field = around(event, FIELDS);
  if (field && !field.hasAttribute("data-now")) keep(storageName, { ...drafts(), [keyOf(field)]: valueOf(field) });
});
