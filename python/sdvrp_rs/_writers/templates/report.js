let selected = null;
const driver = document.getElementById("driver");

function openSheet(route) {
  driver.value = route;
  document.querySelector(".sheet.open")?.classList.remove("open");
  document.querySelector(`.sheet[data-route="${route}"]`)?.classList.add("open");
}

function select(route) {
  selected = route;
  document.dispatchEvent(new Event("selecting"));
  document.body.classList.toggle("selecting", selected !== null);
  document.getElementById("clear").hidden = selected === null;
  document.querySelectorAll(".selected").forEach((element) => element.classList.remove("selected"));
  for (const element of document.querySelectorAll(`[data-route="${selected}"]`)) {
    element.classList.add("selected");
    const list = element.closest(".scroll");
    const offset = list ? element.getBoundingClientRect().top - list.getBoundingClientRect().top : 0;
    if (list && (offset < 20 || offset + element.clientHeight > list.clientHeight)) list.scrollTop += offset - 40;
  }
  if (selected !== null) openSheet(selected);
  if (map) showSelected();
}

function selectAt(event) {
  const route = event.target.closest("[data-route]:not(.sheet)")?.dataset.route;
  if (route && !wasDragged) select(route === selected ? null : route);
}

const search = document.getElementById("search");
const found = document.getElementById("found");
const MOST_FOUND = 8;
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Finds customers by id, name or note. */
function find() {
  const words = plain(search.value).split(/\s+/).filter(Boolean);
  const matches = [...document.querySelectorAll("[data-customer]")].filter((entry) => {
    const notes = [...entry.querySelectorAll(".note")].map((note) => note.textContent);
    const text = plain([entry.dataset.customer, ...notes].join(" "));
    return words.length && words.every((word) => text.includes(word));
  });
  const isExact = (entry) => plain(entry.dataset.customer).split(" ")[0] === words[0];
  const buttons = matches.sort((a, b) => isExact(b) - isExact(a)).slice(0, MOST_FOUND).map((entry) => {
    const button = document.createElement("button");
    button.textContent = `${entry.dataset.customer}: ${entry.dataset.where}`;
    button.addEventListener("click", () => goTo(entry));
    return button;
  });
  const remark = document.createElement("span");
  remark.textContent = matches.length ? `and ${matches.length - MOST_FOUND} more` : "No customer matches.";
  const needsRemark = words.length && (!matches.length || matches.length > MOST_FOUND);
  found.replaceChildren(...buttons, ...(needsRemark ? [remark] : []));
}

function goTo(entry) {
  found.replaceChildren();
  select(entry.closest(".sheet")?.dataset.route ?? null);
  document.querySelector(".sought")?.classList.remove("sought");
  entry.classList.add("sought");
  entry.scrollIntoView({ block: "center" });
}

function printPage(isSummary) {
  if (isSummary) select(null);
  document.body.classList.toggle("summary", isSummary);
  window.print();
}

document.addEventListener("click", selectAt);
document.addEventListener("keydown", (event) => {
  wasDragged = false;
  if (event.key === "Enter" && event.target === search) found.querySelector("button")?.click();
  if (event.key === "Enter") selectAt(event);
  if (event.key === "Escape") select(null);
});
search.addEventListener("input", find);
driver.addEventListener("change", () => select(driver.value));
document.getElementById("clear").addEventListener("click", () => select(null));
document.getElementById("print").addEventListener("click", () => printPage(false));
document.getElementById("print-summary").addEventListener("click", () => printPage(true));
document.body.classList.add("scripted");
useMap();
openSheet("1");
