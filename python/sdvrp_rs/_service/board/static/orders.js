// The screen of the orders: its forms, and the markers of doubtful addresses.
import { change, day, load, request, show } from "./day.js";
import { all, one } from "./page.js";

/** The entries for a stop's place, from an address or from "lat, lon". */
export function placeEntries(part, name, text) {
  const point = text.match(/^\s*(-?\d+\.\d+)\s*[,; ]\s*(-?\d+\.\d+)\s*$/);
  const fields = point ? { lat: point[1], lon: point[2] } : { address: text };
  return Object.entries(fields).map(([field, value]) => ({ part, name, field, value }));
}

function changedEntries() {
  const first = (input) => (input.options ? (one("[selected]", input)?.getAttribute("value") ?? "") : input.defaultValue);
  return all("#screen [data-part]").filter((input) => input.value !== first(input)).flatMap((input) => {
    const { part, field } = input.dataset;
    const name = input.dataset.name || all("[name=new-type]")[0].value.trim();
    if (!name) throw new Error("give the new type of vehicle a name");
    return part === "places" ? placeEntries(part, name, input.value) : [{ part, name, field, value: input.value }];
  });
}

/** Whatever has been typed is sent before the screen is left, so that none of it is lost. */
export async function saveForms(further = []) {
  const entries = [...changedEntries(), ...further];
  if (entries.length) show(await (await change("amendments", { entries })).json());
}

async function apply(further = []) {
  await saveForms(further);
  await load();
}

export async function replaceDropped(file) {
  if (!file) return;
  await saveForms();
  await request("PUT", `/${day.id}/file?${new URLSearchParams({ revision: String(day.revision), name: file.name })}`, file);
  await load("orders");
}

/** `run` performs an action in its turn, and shows any refusal. */
export function letMarkersBeDragged(run) {
  for (const pin of all("#map .pin")) {
    const item = all("[data-pin]").find((each) => each.dataset.pin === pin.dataset.id);
    const point = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    const highlight = () => {
      for (const element of all(".sought")) element.classList.remove("sought");
      for (const element of [pin, item]) element.classList.add("sought");
    };
    let hasMoved = false;
    item.addEventListener("focusin", highlight);
    pin.addEventListener("pointerdown", (event) => {
      pin.setPointerCapture(event.pointerId);
      highlight();
      one("#addresses").scrollTo(0, item.offsetTop);
    });
    pin.addEventListener("pointermove", (event) => {
      if (!pin.hasPointerCapture(event.pointerId)) return;
      event.stopPropagation();
      hasMoved = true;
      pin.setAttribute("cx", String(point(event).x));
      pin.setAttribute("cy", String(point(event).y));
    });
    pin.addEventListener("pointerup", (event) => {
      const [lon, lat, lonStep, latStep] = map.dataset.degrees.split(" ").map(Number);
      const { x, y } = point(event);
      const place = `${(lat + y * latStep).toFixed(6)}, ${(lon + x * lonStep).toFixed(6)}`;
      if (hasMoved) run(() => apply(placeEntries("places", pin.dataset.id, place)));
    });
  }
}

export const actions = {
  apply: () => apply(),
  forget: (button) => apply([{ part: button.dataset.of, name: button.dataset.name, value: "" }]),
  replaceFile: (input) => replaceDropped(input.files[0]),
};
