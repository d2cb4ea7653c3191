// A plan of several days shows the map, the routes and the sheets of one at a time.
const dayButtons = [...document.querySelectorAll("#days [data-day]")];
const routesOf = (button) => button.dataset.routes.split(" ").filter(Boolean);

function showDay(button) {
  const routes = routesOf(button);
  for (const element of document.querySelectorAll("[data-day]")) {
    element.classList.toggle("shown", element.dataset.day === button.dataset.day);
  }
  for (const element of document.querySelectorAll(":is(#overview, #timeline, #sheets) [data-route]")) {
    element.classList.toggle("other-day", !routes.includes(element.dataset.route));
  }
  if (!routes.includes(driver.value)) openSheet(routes[0]);
}

document.addEventListener("selecting", () => {
  const button = dayButtons.find((each) => routesOf(each).includes(selected));
  if (button) showDay(button);
});
document.addEventListener("click", (event) => {
  const { day, toRoute } = event.target.closest("[data-day], [data-to-route]")?.dataset ?? {};
  if (day) showDay(dayButtons[day - 1]);
  if (day || toRoute) select(toRoute ?? null);
});
document.getElementById("print-day").addEventListener("click", () => {
  select(null);
  document.body.classList.add("one-day");
  printPage(false);
});
window.addEventListener("afterprint", () => document.body.classList.remove("one-day"));
showDay(document.querySelector("#days .today") ?? dayButtons.find((each) => routesOf(each).length) ?? dayButtons[0]);
