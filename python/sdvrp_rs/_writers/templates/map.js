// The report's map, which can be zoomed and dragged once `useMap` has run.
let map, box, whole;
let wasDragged = false;

function showArea(area) {
  Object.assign(box, area.width > whole.width * 0.99 && area.height > whole.height * 0.99 ? whole : area);
  map.style.setProperty("--zoom", Math.max(box.width / whole.width, box.height / whole.height) ** 0.7);
  drawMarks();
}

/** Fills the frame with the selected route, or else with the whole plan. */
function showSelected() {
  const bounds = map.querySelector(".selected")?.getBBox();
  if (!bounds) return showArea(whole);
  const margin = 0.06 * Math.max(bounds.width, bounds.height) + 2;
  showArea({ x: bounds.x - margin, y: bounds.y - margin, width: bounds.width + 2 * margin, height: bounds.height + 2 * margin });
}

function svgElement(parent, name, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS(map.namespaceURI, name));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

/** The scale, and the selected route's arrows, stop numbers and names. They keep their size at any zoom. */
function drawMarks() {
  const pixels = map?.getScreenCTM()?.a;
  if (!pixels) return;
  drawScale(pixels * map.dataset.unitsADistance);
  const marks = document.getElementById("marks");
  const route = map.querySelector(".selected");
  marks.replaceChildren();
  if (!route) return;
  marks.style.setProperty("--c", route.style.getPropertyValue("--c"));
  const at = (x, y) => `translate(${x} ${y}) scale(${1 / pixels})`;
  for (const middle of route.dataset.middles.trim().split(" ")) {
    const [x, y, heading] = middle.split(",");
    svgElement(marks, "path", { d: "M7 0L-5 5L-2 0L-5-5z", transform: `${at(x, y)} rotate(${heading})` });
  }
  // A customer that the route serves on two trips has one mark with both numbers.
  const places = new Map();
  route.querySelectorAll("circle").forEach(dot => {
    const transform = at(dot.cx.baseVal.value, dot.cy.baseVal.value);
    if (!places.has(transform)) places.set(transform, { name: dot.dataset.name, numbers: [] });
    places.get(transform).numbers.push(dot.dataset.stop);
  });
  const taken = [];
  for (const [transform, { numbers }] of places) {
    const mark = svgElement(marks, "g", { transform });
    taken.push(svgElement(mark, "circle", {}).getBoundingClientRect());
    svgElement(mark, "text", { class: "order" }, numbers[0]);
  }
  for (const [transform, { name, numbers }] of places) {
    const text = numbers.length > 1 ? `${name} (${numbers.join(", ")})` : name;
    placeName(svgElement(marks, "text", { transform, class: "name" }, text), taken);
  }
}

/** To the right of its stop, or the left; or not at all, where it would hide something. */
function placeName(name, taken) {
  const frame = map.getBoundingClientRect();
  for (const [x, anchor] of [[12, "start"], [-12, "end"]]) {
    name.setAttribute("x", x);
    name.setAttribute("text-anchor", anchor);
    const box = name.getBoundingClientRect();
    const meets = (other) => box.left < other.right && other.left < box.right && box.top + 2 < other.bottom && other.top < box.bottom - 2;
    if (box.left >= frame.left && box.right <= frame.right && !taken.some(meets)) return taken.push(box);
  }
  name.remove();
}

/** A bar of a round length, up to 120 pixels long. */
function drawScale(pixelsADistance) {
  const scale = document.getElementById("scale");
  const most = 120 / pixelsADistance;
  const decade = 10 ** Math.floor(Math.log10(most));
  const length = Number(([5, 2, 1].find((step) => step * decade <= most) * decade).toPrecision(1));
  scale.style.width = `${length * pixelsADistance}px`;
  scale.textContent = length + scale.dataset.unit;
}

const resizing = new ResizeObserver(drawMarks);
window.matchMedia("print").addEventListener("change", drawMarks);
document.addEventListener("pointerdown", () => (wasDragged = false));

function useMap() {
  map = document.querySelector("#map");
  if (!map) return;
  box = map.viewBox.baseVal;
  whole = { x: box.x, y: box.y, width: box.width, height: box.height };
  resizing.observe(map);
  map.addEventListener("wheel", (event) => {
    // Zooming out of the whole map scrolls the page instead.
    if (event.deltaY > 0 && box.width >= whole.width && box.height >= whole.height) return;
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    const factor = event.deltaY > 0 ? 1.25 : 0.8;
    showArea({
      x: at.x - (at.x - box.x) * factor,
      y: at.y - (at.y - box.y) * factor,
      width: box.width * factor,
      height: box.height * factor,
    });
  }, { passive: false });
  map.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    const scale = map.getScreenCTM().a;
    wasDragged ||= Math.abs(event.movementX) + Math.abs(event.movementY) > 1;
    box.x -= event.movementX / scale;
    box.y -= event.movementY / scale;
  });
}
