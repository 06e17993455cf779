// What the fleet knows from its history: where and for whom positions failed, and the vehicles against their peers.
import { query } from "./api.js";
import { byId, fill, link, make, note, setText } from "./dom.js";
import { linkTo, spanParameters } from "./route.js";
import { clock, metres, words } from "./words.js";

/** @typedef {import("./app.js").Page} Page */
/** @typedef {{driven_m: number, lost_m: number}} Way */
/** @typedef {Record<"lat_deg" | "lon_deg", number>} Spot */
/** @typedef {Way & Record<"south_deg" | "west_deg" | "north_deg" | "east_deg", number>} Square */
/** @typedef {Way & Spot & {cause: string, last_vehicle: string, last_ms: number}} Place */
/** @typedef {{from_ms: number, to_ms: number | null}} Spell */

/**
 * @typedef {object} Findings
 * @property {(Way & {id: string, cause: string | null})[]} vehicles
 * @property {Square[]} squares
 * @property {Place[]} places
 * @property {(Spell & {vehicle: string, weaker_db: number})[]} antennas
 * @property {(Spell & Spot & {vehicles: number})[]} interference
 */

/** @typedef {Way & Findings & {from_ms: number, to_ms: number}} Availability */

const HOUR_MS = 3600000;
const RELOAD_MS = 120000;
const ROWS = 100;

/** The running hour is summed up anew for each request. For a larger fleet that costs too much, and the day ends before it. */
const LARGE_FLEET = 1000;

/**
 * @param {Page} page
 * @returns {Availability | null} what the map should show
 */
export function showAvailability(page) {
  const { value: found, missing } = useAvailability(page, null);
  const vehicles = found?.vehicles ?? [];
  setText("page-name", "Availability");
  byId("more").hidden = vehicles.length <= page.pages * ROWS;
  if (!found?.driven_m) {
    setText("fault-summary", missing ? "This service keeps no history." : found ? "History holds no driving in this span." : "Not loaded yet.");
    fill(byId("fault-list"), []);
    return null;
  }
  const span = { fromMs: found.from_ms, toMs: found.to_ms };
  const warnings = peerEntries(found);
  const rows = vehicles.slice(0, page.pages * ROWS).map((one) =>
    make(
      "li",
      { "data-key": one.id },
      link(
        linkTo("vehicle", one.id, span),
        make("strong", {}, one.id),
        make("span", { class: "number" }, percent(one)),
        make("small", {}, one.cause === null ? "" : causeWords(one.cause)),
        make("small", { class: "number" }, `of ${metres(one.driven_m)}`),
      ),
    ),
  );
  setText("fault-summary", `${percent(found)} of ${metres(found.driven_m)} were driven within the alert limits, from ${clock(span.fromMs)} to ${clock(span.toMs)}.`);
  fill(byId("fault-list"), [
    make("small", { class: "chips" }, make("span", { class: "mark available" }, "Available"), make("span", { class: "mark unsafe" }, "Lost: the darker, the more")),
    make("h3", {}, "Vehicles against their peers"),
    ...(warnings.length > 0 ? warnings : [note("No weak antenna and no interference was found.")]),
    make("h3", {}, "Worst places"),
    ...(found.places.length > 0 ? found.places.map(placeEntry) : [note("No place failed the fleet.")]),
    make("h3", {}, "Vehicles ", make("small", {}, "least available first")),
    make("ol", { class: "vehicles" }, ...rows),
  ]);
  return found;
}

/**
 * The last day's weak antennas and interference, for the fleet's page.
 * @param {Page} page
 */
export function showPeerWarnings(page) {
  const found = page.feed.last && useAvailability(page, 0).value;
  fill(byId("peers"), found ? peerEntries(found) : []);
}

/**
 * The present is the last day.
 * @param {Page} page
 * @param {number | null} squares null for all
 * @returns {import("./resources.js").Resource<Availability>}
 */
function useAvailability({ feed, resources, route }, squares) {
  const hourMs = Math.floor(feed.nowMs / HOUR_MS) * HOUR_MS;
  const lastMs = hourMs - 1 + (feed.vehicles.size > LARGE_FLEET ? 0 : HOUR_MS);
  const span = route.span ?? { fromMs: Math.max(0, hourMs - 25 * HOUR_MS), toMs: Math.max(0, lastMs) };
  return resources.use(`history/availability${query({ ...spanParameters(span), squares })}`, "what history shows", RELOAD_MS, true);
}

/** @param {Findings} found */
function peerEntries({ interference, antennas }) {
  /** @type {(title: string, text: string, links: Node[]) => Element} */
  const entry = (title, text, links) =>
    make("div", { class: "entry" }, make("strong", { class: "mark warning" }, title), make("span", {}, text), make("small", { class: "chips" }, ...links));
  /** @param {Spell} spell */
  const during = ({ from_ms, to_ms }) => (to_ms ? `from ${clock(from_ms)} to ${clock(to_ms)}` : `since ${clock(from_ms)}`);
  return [
    ...interference.map((event) =>
      entry(
        `Interference at ${coordinates(event)}`,
        `${event.vehicles} or more vehicles lost signal strength ${during(event)}.`,
        [],
      ),
    ),
    ...antennas.map((weak) =>
      entry(
        `Check the antenna of ${weak.vehicle}`,
        `Its signals were ${weak.weaker_db.toFixed(0)} dB weaker than others' ${during(weak)}.`,
        [link(linkTo("vehicle", weak.vehicle), weak.vehicle)],
      ),
    ),
  ];
}

/**
 * @param {Place} place
 * @param {number} index
 */
function placeEntry(place, index) {
  return make(
    "div",
    { class: "entry" },
    make("strong", {}, `${index + 1}. ${causeWords(place.cause)} at ${coordinates(place)}`),
    make("span", {}, `${metres(place.lost_m)} lost; ${percent(place)} available there.`),
    make("small", {}, link(linkTo("vehicle", place.last_vehicle, null, place.last_ms), `${place.last_vehicle} at ${clock(place.last_ms)}`)),
  );
}

/** @param {string} cause */
function causeWords(cause) {
  return { unknown: "Unknown cause", weak_signals: "Weak signals (cover or interference)" }[cause] ?? words(cause);
}

/** @param {Spot} spot */
function coordinates({ lat_deg, lon_deg }) {
  return `${lat_deg.toFixed(4)}, ${lon_deg.toFixed(4)}`;
}

/** @param {Way} way */
function percent({ driven_m, lost_m }) {
  return driven_m > 0 ? `${(100 * (1 - lost_m / driven_m)).toFixed(2)} %` : "–";
}
