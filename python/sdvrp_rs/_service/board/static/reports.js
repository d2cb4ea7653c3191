// The form in which a driver or the dispatcher says how a visit went.
import { all, localClock, one } from "./page.js";

const applies = (field, outcome) => field.closest("[data-for]")?.dataset.for.split(" ").includes(outcome) ?? true;

export const callOf = ({ dataset }) => ({ customer: dataset.customer, occurrence: Number(dataset.occurrence) });

/** As the server takes it, without the fields that its outcome hides. */
export function reportIn(form) {
  const outcome = one("[name=outcome]", form).value;
  const filled = all("[name]", form).filter((field) => field.value.trim() && applies(field, outcome));
  const { reason, note, ...fields } = Object.fromEntries(filled.map((field) => [field.name, field.type === "number" ? Number(field.value) : field.value.trim()]));
  if (outcome !== "done" && !reason && !note) throw new Error("choose a reason, or write a note");
  if (outcome === "partial" && ["pieces", "delivery", "pickup"].every((name) => fields[name] === undefined)) {
    throw new Error("say how much was delivered or collected");
  }
  return { ...fields, note: [reason, note].filter(Boolean).join("; ") || null, clock: localClock() };
}

export function showFieldsThatApply() {
  for (const form of all("form.report")) {
    for (const label of all("[data-for]", form)) label.hidden = !applies(label, one("[name=outcome]", form).value);
  }
}

document.addEventListener("change", showFieldsThatApply);
