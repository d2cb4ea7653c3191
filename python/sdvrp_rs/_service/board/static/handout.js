// Downloads, and the drivers' links.
import { day, load, request } from "./day.js";
import { all, one } from "./page.js";

const vehicleOf = (button) => button.closest("[data-vehicle]").dataset.vehicle;

export function fillInLinks() {
  for (const input of all("[data-key]")) input.value = new URL(`driver#${input.dataset.key}`, location.href).href;
  one("#local-only")?.toggleAttribute("hidden", !/^(127\.|localhost$|\[::1])/.test(location.hostname));
}

export const actions = {
  async download(button) {
    const { format } = button.dataset;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await (await request("GET", `/${day.id}/plan?format=${format}`)).blob());
    link.download = `${day.name.replace(/\.\w+$/, "")}-plan.${format}`;
    link.click();
    URL.revokeObjectURL(link.href);
  },
  async makeLink(button) {
    await request("POST", `/${day.id}/links`, { vehicle: vehicleOf(button) });
    await load();
  },
  async withdrawLink(button) {
    await request("DELETE", `/${day.id}/links?${new URLSearchParams({ vehicle: vehicleOf(button) })}`);
    await load();
  },
  async copyLink(button) {
    const [input] = all("input", button.closest("li"));
    input.select();
    // Only a page on this computer or behind HTTPS may write to the clipboard.
    await navigator.clipboard?.writeText(input.value);
    button.textContent = navigator.clipboard ? "Copied" : "Now press Ctrl+C";
  },
};
