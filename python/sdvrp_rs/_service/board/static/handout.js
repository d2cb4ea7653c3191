// Downloads, printing, and the drivers' links.
import { day, load, request } from "./day.js";
import { all, one } from "./page.js";

const vehicleOf = (button) => button.closest("[data-link]").dataset.link;

document.addEventListener("shown", () => {
  for (const input of all("[data-key]")) input.value = new URL(`driver#${input.dataset.key}`, location.href).href;
  one("#local-only")?.toggleAttribute("hidden", !/^(127\.|localhost$|\[::1])/.test(location.hostname));
});

export const actions = {
  print: () => window.print(),
  async download(button) {
    const { what, format } = button.dataset;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await (await request("GET", `/${what}?format=${format}`)).blob());
    link.download = `${day.name.replace(/\.\w+$/, "")}-${what}.${format}`;
    link.click();
    URL.revokeObjectURL(link.href);
  },
  async sendDay() {
    await request("POST", "/send");
    await load();
  },
  async makeLink(button) {
    await request("POST", "/links", { vehicle: vehicleOf(button) });
    await load();
  },
  async withdrawLink(button) {
    await request("DELETE", `/links?${new URLSearchParams({ vehicle: vehicleOf(button) })}`);
    await load();
  },
  async copyLink(button) {
    one("input", button.closest("li")).select();
    // Only a page on this computer or behind HTTPS may write to the clipboard.
    await navigator.clipboard?.writeText(one("input", button.closest("li")).value);
    button.textContent = navigator.clipboard ? "Copied" : "Now press Ctrl+C";
  },
};
