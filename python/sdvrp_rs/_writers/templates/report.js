"use strict";
let selected = null;
let wasDragged = false;

function select(route) {
  selected = route === selected ? null : route;
  document.body.classList.toggle("selecting", selected !== null);
  document.getElementById("clear").hidden = selected === null;
  document.querySelectorAll(".selected").forEach((element) => element.classList.remove("selected"));
  for (const element of document.querySelectorAll(`[data-route="${selected}"]`)) {
    element.classList.add("selected");
    const list = element.closest(".scroll");
    const offset = list ? element.getBoundingClientRect().top - list.getBoundingClientRect().top : 0;
    if (list && (offset < 20 || offset > list.clientHeight - 20)) list.scrollTop += offset - list.clientHeight / 2;
  }
}

function selectAt(event) {
  const element = event.target.closest("[data-route]:not(.sheet)");
  if (element && !wasDragged) select(element.dataset.route);
}

document.addEventListener("pointerdown", () => (wasDragged = false));
document.addEventListener("click", selectAt);
document.addEventListener("keydown", (event) => {
  wasDragged = false;
  if (event.key === "Enter") selectAt(event);
  if (event.key === "Escape") select(null);
});
document.getElementById("clear").addEventListener("click", () => select(null));
document.getElementById("print").addEventListener("click", () => window.print());

const map = document.getElementById("map");
if (map) {
  const box = map.viewBox.baseVal;
  const whole = { x: box.x, y: box.y, width: box.width, height: box.height };
  map.addEventListener("wheel", (event) => {
    // Zooming out of the whole map scrolls the page instead.
    if (event.deltaY > 0 && box.width >= whole.width) return;
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    const factor = event.deltaY > 0 ? 1.25 : 0.8;
    const zoomed = {
      x: at.x - (at.x - box.x) * factor,
      y: at.y - (at.y - box.y) * factor,
      width: box.width * factor,
      height: box.height * factor,
    };
    Object.assign(box, zoomed.width > whole.width * 0.99 ? whole : zoomed);
    map.style.setProperty("--zoom", (box.width / whole.width) ** 0.7);
  }, { passive: false });
  map.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    const scale = map.getScreenCTM().a;
    wasDragged ||= Math.abs(event.movementX) + Math.abs(event.movementY) > 1;
    box.x -= event.movementX / scale;
    box.y -= event.movementY / scale;
  });
}
