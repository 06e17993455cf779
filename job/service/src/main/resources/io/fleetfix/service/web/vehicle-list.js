// The searchable list of vehicles.
import { get } from "./api.js";
import { byId, fill, link, make, setText } from "./dom.js";
import { PATIENCE_MS } from "./feed.js";
import { linkTo } from "./route.js";
import { ago, counted, method, metres, plain, STATUS_WORDS, STATUSES } from "./words.js";

/** @typedef {import("./api.js").Vehicle} Vehicle */
/** @typedef {import("./feed.js").Feed} Feed */

const SHOWN = 100;

/** @type {Map<string, number>} each row's place at the last drawing */
let places = new Map();

/**
 * @param {Feed} feed
 * @param {string} search
 * @param {string | null} selected
 */
export function showVehicles(feed, search, selected) {
  const list = byId("vehicles");
  const name = search.trim();
  const wanted = name.toLowerCase();
  const found = [...feed.vehicles.values()].filter((one) => one.id.toLowerCase().includes(wanted));
  const match = (/** @type {Vehicle} */ one) => (one.id === name ? 0 : one.id.toLowerCase() === wanted ? 1 : 2);
  // While somebody points at the rows or steps through them, only a change of status moves one.
  const held = list.matches(":hover, :focus-within");
  const place = (/** @type {Vehicle} */ one) => (held ? (places.get(one.id) ?? SHOWN) : 0);
  // Levels count in steps of about 40 %, so that noise does not shuffle the list.
  const level = (/** @type {Vehicle} */ one) => Math.round(2 * Math.log2(one.hpl_m ?? 1e9));
  const shown = found
    .sort(
      (a, b) =>
        (name ? match(a) - match(b) : 0) ||
        STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) ||
        place(a) - place(b) ||
        level(b) - level(a) ||
        (a.id < b.id ? -1 : 1),
    )
    .slice(0, SHOWN);
  places = new Map(shown.map((one, i) => [one.id, i]));
  fill(list, shown.map((one) => vehicleRow(one, feed, one.id === selected)));
  setText("vehicles-note", summary(feed, name, found.length));
  fill(byId("in-history"), name && !feed.vehicles.has(name) ? [link(linkTo("vehicle", name), `Look for "${name}" in history`)] : []);
}

/**
 * Opens the vehicle of this very name, be it only in history, or else the first match.
 * @param {Feed} feed
 * @param {string} name
 */
export async function openSearched(feed, name) {
  const first = byId("vehicles").querySelector("a");
  const inHistory = async () => {
    const track = await get(`vehicles/${encodeURIComponent(name)}/track?limit=1`, PATIENCE_MS).catch(() => null);
    return /** @type {import("./api.js").Track | null} */ (track)?.total;
  };
  if (name && (!first || (!feed.vehicles.has(name) && (await inHistory())))) location.hash = linkTo("vehicle", name);
  else first?.click();
}

/**
 * @param {Vehicle} vehicle
 * @param {Feed} feed
 * @param {boolean} selected
 * @param {string} remark what to say in place of the reason for its status
 */
export function vehicleRow(vehicle, feed, selected, remark = "") {
  const status = feed.statusOf(vehicle);
  // An old bound says nothing of where the vehicle is now.
  const bound = vehicle.hpl_m === null || status === "silent" || status === "unknown" ? "–" : `± ${metres(vehicle.hpl_m)}`;
  const fix = vehicle.reason && vehicle.carrier !== "none" && status !== "silent" ? method(vehicle) : "";
  const story = status === "unknown" ? [remark] : [fix, plain(remark || vehicle.reason) || method(vehicle)];
  return make(
    "li",
    { "data-key": vehicle.id },
    make(
      "a",
      { href: linkTo("vehicle", vehicle.id), "aria-current": String(selected) },
      make("span", { class: `mark ${status}` }, vehicle.id),
      make("span", { class: "number", title: "Horizontal protection level" }, bound),
      make("small", {}, [STATUS_WORDS[status], ...story].filter(Boolean).join(" · ")),
      make("small", { class: "number" }, ago(vehicle.time_ms, feed)),
    ),
  );
}

/**
 * @param {Feed} feed
 * @param {string} name
 * @param {number} found
 */
function summary(feed, name, found) {
  if (!feed.last) return feed.failure ? "The fleet could not be loaded." : "Loading…";
  if (name && found === 0) return "No vehicle of the last day has that in its name.";
  if (found === 0) return "No vehicle has sent anything in the last day. Each appears here with its first epoch.";
  return found > SHOWN ? `The first ${SHOWN} of ${counted(found, "vehicle")}. Search to find others.` : "";
}
