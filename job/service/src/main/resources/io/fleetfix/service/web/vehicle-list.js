// The counts in the header, and the searchable list.
import { byId, fill, make } from "./dom.js";
import { metres, STATUS_WORDS, STATUSES, vehicleLink, words } from "./words.js";

/** @typedef {import("./api.js").Vehicle} Vehicle */

const SHOWN = 100;

/** @type {string[]} */
let order = [];
let lastSearch = "";

/**
 * @param {Map<string, Vehicle>} fleet
 * @param {string} search
 * @param {string | null} selected
 */
export function showVehicles(fleet, search, selected) {
  const all = [...fleet.values()];
  fill(
    byId("counts"),
    STATUSES.map((status) =>
      make("li", { class: `mark ${status}` }, `${STATUS_WORDS[status]}: ${all.filter((one) => one.status === status).length}`),
    ),
  );
  const list = byId("vehicles");
  const wanted = search.trim().toLowerCase();
  const found = all.filter((one) => one.id.toLowerCase().includes(wanted));
  // Rows keep their places while somebody is pointing at them or stepping through them.
  if (wanted !== lastSearch || !list.matches(":hover, :focus-within")) {
    order = found.sort(leastTrustedFirst).slice(0, SHOWN).map((one) => one.id);
  }
  lastSearch = wanted;
  const shown = order.flatMap((id) => fleet.get(id) ?? []);
  const links = [...list.querySelectorAll("a")];
  if (links.length === shown.length && shown.every((one, i) => links[i]?.hash === vehicleLink(one.id))) {
    shown.forEach((one, i) => links[i] && describe(links[i], one, selected));
  } else {
    fill(list, shown.map((one) => make("li", {}, describe(make("a", { href: vehicleLink(one.id) }), one, selected))));
  }
  byId("vehicles-note").textContent = summary(all.length, found.length);
}

/**
 * Levels count in half metres, so that noise does not shuffle the list.
 * @param {Vehicle} a
 * @param {Vehicle} b
 */
function leastTrustedFirst(a, b) {
  const level = (/** @type {Vehicle} */ one) => Math.round(2 * (one.hpl_m ?? 1e9));
  return STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) || level(b) - level(a) || (a.id < b.id ? -1 : 1);
}

/**
 * @param {Element} link
 * @param {Vehicle} vehicle
 * @param {string | null} selected
 */
function describe(link, vehicle, selected) {
  link.setAttribute("aria-current", String(vehicle.id === selected));
  link.replaceChildren(
    make("span", { class: `mark ${vehicle.status}` }, vehicle.id),
    make("span", { class: "number", title: "Horizontal protection level" }, vehicle.hpl_m === null ? "–" : `± ${metres(vehicle.hpl_m)}`),
    make("small", {}, `${STATUS_WORDS[vehicle.status]} · ${vehicle.reason || words(vehicle.mode)}`),
  );
  return link;
}

/**
 * @param {number} all
 * @param {number} found
 */
function summary(all, found) {
  if (all === 0) return "No vehicle has sent anything yet. Each appears here with its first epoch.";
  if (found === 0) return "No vehicle's name contains that.";
  return found > SHOWN ? `The first ${SHOWN} of ${found}. Search to find others.` : "";
}
