// Joins the API to the page's parts. The address after "#" says which vehicle is shown.
import { follow, get } from "./api.js";
import { byId } from "./dom.js";
import { FleetMap } from "./fleet-map.js";
import { showAlerts, showSources } from "./overview.js";
import { showVehicles } from "./vehicle-list.js";
import { showNoVehicle, showVehicle } from "./vehicle-panel.js";
import { clock, vehicleLink } from "./words.js";

const HOTSPOTS_EVERY_MS = 10000;

/** @type {Map<string, import("./api.js").Vehicle>} */
const fleet = new Map();
const map = new FleetMap((id) => (location.hash = vehicleLink(id)));
const search = /** @type {HTMLInputElement} */ (byId("search"));
const hotspots = /** @type {HTMLInputElement} */ (byId("hotspots"));
let heardAtMs = 0;
let hotspotsAtMs = 0;
let refreshing = false;

function selected() {
  try {
    return location.hash.startsWith("#/vehicle/") ? decodeURIComponent(location.hash.slice("#/vehicle/".length)) : null;
  } catch {
    return null;
  }
}

/**
 * @param {"live" | "down"} state
 * @param {string} text
 */
function showLink(state, text) {
  byId("link").dataset["state"] = state;
  if (byId("link").textContent !== text) byId("link").textContent = text;
}

function showList() {
  if (heardAtMs !== 0) showVehicles(fleet, search.value, selected());
}

/** @param {string | null} id */
async function refreshPanel(id) {
  if (id === null) {
    showAlerts((await get("alerts?limit=25")) ?? { active_count: 0, active: [], recent: [] });
    showSources((await get("sources")) ?? []);
    return;
  }
  /** @type {import("./api.js").Detail | null} */
  const detail = await get(`vehicles/${encodeURIComponent(id)}`);
  if (id !== selected()) return;
  map.select(detail);
  if (detail) showVehicle(detail);
  else showNoVehicle("No vehicle of this name has been heard of in the last day.");
}

async function refreshHotspots() {
  hotspotsAtMs = Date.now();
  /** @type {import("./api.js").Hotspot[]} */
  const squares = hotspots.checked ? ((await get("hotspots")) ?? []) : [];
  map.showHotspots(hotspots.checked ? squares : []);
  byId("hotspots-note").hidden = !hotspots.checked;
  byId("hotspots-note").textContent =
    squares.length === 0 ? "Nowhere lately." : `${squares.length} squares of 200 m. The darker, the greater the share of epochs that missed it.`;
}

/** A failure here is the event stream's too, and is shown by that. */
async function refresh() {
  if (refreshing || document.hidden) return;
  refreshing = true;
  await Promise.allSettled([refreshPanel(selected()), Date.now() - hotspotsAtMs > HOTSPOTS_EVERY_MS && refreshHotspots()]);
  refreshing = false;
}

function route() {
  const id = selected();
  byId("overview").hidden = id !== null;
  byId("vehicle").hidden = id === null;
  byId("vehicle-name").textContent = id;
  document.title = id === null ? "fleetfix" : `${id} · fleetfix`;
  showNoVehicle("Loading…");
  map.select(null);
  showList();
  void Promise.allSettled([refreshPanel(id)]);
  if (id !== null) byId("vehicle-name").focus();
}

addEventListener("hashchange", route);
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && selected() !== null) location.hash = "#/";
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
search.addEventListener("input", showList);
search.addEventListener("keydown", (event) => event.key === "Enter" && byId("vehicles").querySelector("a")?.click());
hotspots.addEventListener("change", () => Promise.allSettled([refreshHotspots()]));
byId("fit").addEventListener("click", () => map.fit());
route();
follow(
  (changes, whole) => {
    if (heardAtMs === 0) void Promise.allSettled([get("map").then((settings) => map.useTiles(/** @type {{tiles: string, credit: string}} */ (settings)))]);
    heardAtMs = Date.now();
    if (whole) fleet.clear();
    for (const vehicle of changes.vehicles) fleet.set(vehicle.id, vehicle);
    for (const id of changes.gone) fleet.delete(id);
    showLink(changes.healthy ? "live" : "down", changes.healthy ? "Live" : "The job is not running: positions are old");
    showList();
    map.showFleet(fleet.values());
    void refresh();
  },
  () => showLink("down", `Disconnected${heardAtMs === 0 ? "" : ` since ${clock(heardAtMs)}`}. Trying again…`),
);
