// The dispatcher's own reports, and the end of the day.
import { load, request } from "./day.js";
import { clearForm } from "./drafts.js";
import { callOf, reportIn, showFieldsThatApply } from "./reports.js";

async function send(method, path, body = undefined) {
  await request(method, path, body);
  await load();
}

async function report(form, fields) {
  await request("POST", "/reports", { vehicle: form.dataset.vehicle, ...callOf(form), ...fields });
  clearForm(form);
  await load();
}

document.addEventListener("shown", showFieldsThatApply);

export const actions = {
  enterReport: (form) => report(form, reportIn(form)),
  withdrawReport: (button) => report(button.form, { time: null }),
  clearNotices: () => send("DELETE", "/notices"),
  endDay: (form) => send("POST", "/end", { unreported: form.elements.unreported?.value ?? "done" }),
  reopenDay: () => send("DELETE", "/end"),
};
