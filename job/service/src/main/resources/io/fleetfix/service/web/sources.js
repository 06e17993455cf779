// The sources of corrections: their list, the bases for the map, and the vehicles that no base reaches.
import { byId, fill, link, make, note } from "./dom.js";
import { linkTo } from "./route.js";
import { counted, duration } from "./words.js";

/** @typedef {import("./app.js").Page} Page */
/** @typedef {import("./api.js").Source} Source */
/** @typedef {{label: string, sound: boolean, lat_deg: number | null, lon_deg: number | null}} Base */

/** Corrections that are older than this are marked. */
const OLD_S = 60;

/** The connection of a caster that has no stream of its own. */
const FOLLOWING = "following the fleet";

const MAX_NAMED_VEHICLES = 20;

/** @param {Page} page */
export function showSources(page) {
  const sources = useSources(page);
  const entries = (sources.value ?? []).map((source) => sourceEntry(source, page.feed.isCurrent && sources.fresh));
  const without = sources.value ? "None. Positions come from the satellites' own messages." : "Not loaded yet.";
  const unreached = useUnreached(page);
  const names = unreached.slice(0, MAX_NAMED_VEHICLES).flatMap(({ id }, i) => [i === 0 ? "" : ", ", link(linkTo("vehicle", id), id)]);
  const title = make("strong", { class: "mark warning" }, `No base reaches ${counted(unreached.length, "vehicle")}`);
  const gap = make("div", { class: "entry", "data-key": "/unreached" }, title, make("span", {}, ...names, unreached.length > MAX_NAMED_VEHICLES ? ", …" : ""));
  fill(byId("sources"), entries.length > 0 ? [...(unreached.length > 0 ? [gap] : []), ...entries] : [note(without)]);
}

/**
 * What the map shows of the present: on a source's page only that base.
 * @param {Page} page
 * @returns {{bases: Base[], unreached: import("./api.js").Vehicle[]}}
 */
export function coverage(page) {
  const { route, feed } = page;
  if (route.span || !feed.isCurrent || (route.page !== "fleet" && route.page !== "source")) return { bases: [], unreached: [] };
  const bases = (useSources(page).value ?? [])
    .filter((source) => route.page === "fleet" || source.name === route.name)
    .map((source) => ({
      label: [source.name, source.age_s === null ? [] : duration(source.age_s), counted(source.vehicles, "vehicle"), offset(source)].flat().join(" · "),
      sound: isSound(source),
      lat_deg: source.lat_deg,
      lon_deg: source.lon_deg,
    }));
  return { bases, unreached: route.page === "fleet" ? useUnreached(page) : [] };
}

/**
 * @param {Page} page
 * @returns {import("./resources.js").Resource<Source[]>}
 */
export function useSources({ resources }) {
  return resources.use("sources", "the sources of corrections", 1000);
}

/**
 * None for a fleet that is not meant to have bases.
 * @param {Page} page
 * @returns {import("./api.js").Vehicle[]}
 */
function useUnreached(page) {
  const wanted = page.feed.isCurrent && useSources(page).value?.some((source) => source.lat_deg !== null || source.connection === FOLLOWING);
  return wanted ? (page.resources.use("sources/unreached", "the vehicles without a base", 3000).value ?? []) : [];
}

/** @param {Source} source */
function isConnected({ connection }) {
  return connection === null || connection === "connected" || connection === FOLLOWING;
}

/** @param {Source} source */
function isSound(source) {
  const heard = source.silent_s !== null || source.connection === FOLLOWING;
  return isConnected(source) && heard && source.problem === null && (source.age_s ?? 0) <= OLD_S;
}

/**
 * @param {Source} source
 * @param {boolean} current whether its ages still hold. They count in the job's time, which stands while that is away
 */
function sourceEntry(source, current) {
  const silence = source.connection === FOLLOWING ? FOLLOWING : "nothing received";
  const heard = source.silent_s === null ? silence : `last heard ${duration(source.silent_s)} ago`;
  const age = !current ? "age unknown" : source.age_s === null ? heard : `${duration(source.age_s)} old`;
  const mark = !current ? "unknown" : isSound(source) ? "good" : "warning";
  const covered = Object.entries(source.satellites).map(([system, count]) => `${count} ${system}`);
  const users = link(linkTo("source", source.name), counted(source.vehicles, "vehicle"));
  return make(
    "div",
    { class: "entry", "data-key": source.name },
    make("strong", { class: `mark ${mark}` }, `${source.name}: ${age}`),
    make("span", {}, isConnected(source) || source.connection === source.problem ? "" : `Not connected: ${source.connection}`),
    make("span", {}, source.problem === null ? "" : `No corrections: ${source.problem}`),
    make("span", {}, ...(source.age_s === null ? [] : [`Covers ${covered.join(", ") || "no satellite"}; used by `, users])),
    make("small", {}, [...source.kinds, ...offset(source)].join(", ")),
  );
}

/**
 * @param {Source} source
 * @returns {string[]} nothing, unless a survey has put it off its stated position
 */
function offset(source) {
  return source.surveyed_offset_m === null ? [] : [`surveyed ${source.surveyed_offset_m.toFixed(2)} m off`];
}
