// From a fault to its vehicles: those that a satellite or a source touches, and the alerts of one kind or of a span.
import { alertEntry, foldedEntries } from "./alerts.js";
import { query } from "./api.js";
import { byId, fill, link, make, note, setText } from "./dom.js";
import { linkTo, spanParameters } from "./route.js";
import { useSources } from "./sources.js";
import { vehicleRow } from "./vehicle-list.js";
import { clock, counted, words } from "./words.js";

/** @typedef {import("./app.js").Page} Page */
/** @typedef {import("./api.js").Alert} Alert */
/** @typedef {import("./route.js").Span} Span */
/** @template T @typedef {import("./resources.js").Resource<T>} Resource */

/** Each press of "Show more" adds this many rows, or one more page of history. */
const ROWS = 500;

/** History runs about this far behind the present, so a span that ends later may still grow. */
const HISTORY_LAG_MS = 60000;

/**
 * How often a span is loaded again. Even an old one changes, when a log is posted.
 * @param {Span | null} span
 * @param {import("./feed.js").Feed} feed
 */
export function reloadMs(span, feed) {
  return span && span.toMs < feed.nowMs - HISTORY_LAG_MS ? 30000 : 5000;
}

/**
 * @param {Page} page
 * @returns {Set<string> | null} the vehicles that it is about, if the map can show them
 */
export function showFaultPage(page) {
  const { route } = page;
  const title = route.page === "alerts" ? (route.name ? words(route.name) : "All alerts") : `${words(route.page)} ${route.name}`;
  setText("page-name", title);
  if (route.page === "satellite" && !/^[A-Z]\d\d$/.test(route.name)) show("No satellite has this name. They are named like G05 or E11.", [], false);
  else if (route.span) showPast(page, route.span);
  else if (route.page === "alerts") showActive(page);
  else return showAffected(page);
  return null;
}

/**
 * @param {string} summary
 * @param {Element[]} content
 * @param {boolean} more
 */
function show(summary, content, more) {
  setText("fault-summary", summary);
  fill(byId("fault-list"), content);
  byId("more").hidden = !more;
}

/** @param {Page} page */
function showActive({ feed, resources, route, pages }) {
  // Page by page would shift as alerts come and go, so the one list grows.
  /** @type {Resource<import("./api.js").Alerts>} */
  const alerts = resources.use(`alerts${query({ kind: route.name || null, limit: pages * ROWS })}`, "the alerts", 2000);
  if (!alerts.value) {
    if (pages === 1) show("Not loaded yet.", [], false);
    return;
  }
  const { active, active_count } = alerts.value;
  show(`${counted(active_count, "active alert")}, gravest and newest first.`, active.map((one) => alertEntry(one, feed, true)), active.length < active_count);
}

/** @param {Page} page */
function showAffected(page) {
  const { feed, resources, route, pages } = page;
  /** @type {Resource<import("./api.js").Affected[]>} */
  const affected = resources.use(`affected${query({ [route.page]: route.name })}`, "the vehicles", 2000);
  const alerts = useLiveAlerts(page);
  if (!affected.value) {
    show("Not loaded yet.", [], false);
    return null;
  }
  const own = (alerts.value?.groups ?? []).map((group) => group.newest).filter((one) => one.vehicle === null && isAbout(one, route));
  const [still, before] = route.page === "satellite" ? ["Tracks it", "Tracked it"] : ["Uses it", "No longer uses it"];
  const rows = affected.value.slice(0, pages * ROWS).flatMap(({ id, alert, in_use }) => {
    const vehicle = feed.vehicles.get(id);
    return vehicle ? vehicleRow(vehicle, feed, false, alert?.message ?? (in_use ? still : before)) : [];
  });
  const alerted = affected.value.filter((one) => one.alert).length;
  const touches = `It touches ${counted(affected.value.length, "vehicle")}${alerted > 0 ? `, ${alerted} with an alert about it` : ""}.`;
  const unknown = affected.value.length + own.length === 0 && isUnknownSource(page);
  show(
    unknown ? "No source of this name has been heard of lately." : `${touches} ${alerted > 0 ? "" : faultState(page)}`,
    [...own.map((one) => alertEntry(one, feed, true)), make("ol", { class: "vehicles" }, ...rows)],
    affected.value.length > pages * ROWS,
  );
  return new Set(affected.value.map((one) => one.id));
}

/**
 * @param {Page} page
 * @returns {Resource<import("./api.js").Alerts>}
 */
function useLiveAlerts({ resources }) {
  return resources.use("alerts", "the alerts", 2000);
}

/** @param {Page} page */
function isUnknownSource(page) {
  return page.route.page === "source" && useSources(page).value?.every(({ name }) => name !== page.route.name);
}

/**
 * Whether the fault of a satellite or a source is over.
 * @param {Page} page
 */
function faultState(page) {
  const live = useLiveAlerts(page).value;
  if (!live) return "";
  if (live.groups.some(({ newest, satellites }) => isAbout(newest, page.route) || (page.route.page === "satellite" && page.route.name in satellites))) {
    return "An alert about it is up now.";
  }
  const last = live.recent.find((one) => isAbout(one, page.route));
  return last ? `Its last alert was cleared at ${clock(Date.parse(last.time_utc))}.` : "No alert about it is up now.";
}

/**
 * What is up or has just happened, of which history may not know yet.
 * @param {Page} page
 * @param {Span} span
 */
function liveAlertsIn(page, span) {
  const { active = [], recent = [] } = useLiveAlerts(page).value ?? {};
  const timeMs = (/** @type {Alert} */ one) => Date.parse(one.time_utc);
  return [...active, ...recent.filter((one) => timeMs(one) >= span.fromMs)].filter((one) => timeMs(one) <= span.toMs && isAbout(one, page.route));
}

/**
 * @param {Alert} alert
 * @param {import("./route.js").Route} route
 */
function isAbout(alert, route) {
  if (route.page === "alerts") return route.name === "" || alert.kind === route.name;
  return route.page === "satellite" ? alert.satellites.includes(route.name) : alert.source === route.name;
}

/**
 * @param {Page} page
 * @param {Span} span
 */
function showPast(page, span) {
  const { feed, resources, route, pages } = page;
  const everyMs = reloadMs(span, feed);
  const filter = { ...spanParameters(span), [route.page === "alerts" ? "kind" : route.page]: route.name || null };
  /** @type {Alert[]} */
  const alerts = [];
  /** @type {number | null} */
  let offset = 0;
  for (let read = 0; read < pages && offset !== null; read++) {
    /** @type {Resource<import("./api.js").PastAlerts>} */
    const part = resources.use(`history/alerts${query({ ...filter, offset })}`, "the alerts of that time", everyMs);
    if (!part.value && read === 0) return show("Not loaded yet.", [], false);
    if (!part.value) break;
    alerts.push(...part.value.open, ...part.value.alerts);
    offset = part.value.next_offset;
  }
  const stored = new Set(alerts.map(({ id, state }) => id + state));
  for (const one of offset === null ? liveAlertsIn(page, span) : []) {
    if (!stored.has(one.id + one.state)) alerts.push(one);
    stored.add(one.id + one.state);
  }
  const during = `from ${clock(span.fromMs)} to ${clock(span.toMs)}`;
  const entries = foldedEntries(alerts, feed, byId("fault-list"));
  const total = `${offset === null ? "" : "The first "}${counted(alerts.length, "raising")} or clearing${alerts.length === 1 ? "" : "s"} ${during}.`;
  if (route.page === "alerts") return show(total, entries, offset !== null);
  const touched = touchedThen(page, span, alerts, everyMs);
  const byName = [...touched].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const rows = byName.slice(0, pages * ROWS).map(([id, atMs]) => make("li", { "data-key": id }, link(linkTo("vehicle", id, span, atMs), id)));
  const how = route.page === "satellite" ? "had an alert about it" : "used it";
  const unknown = alerts.length + touched.size === 0 && isUnknownSource(page);
  show(
    unknown ? `No source of this name was used ${during}.` : `${counted(touched.size, "vehicle")} ${how} ${during}. ${faultState(page)}`,
    [make("ol", { class: "chips" }, ...rows), make("h3", {}, "Alerts"), ...(entries.length > 0 ? entries : [note("None.")])],
    offset !== null || touched.size > rows.length,
  );
}

/**
 * Each vehicle, with the moment at which to open it.
 * @param {Page} page
 * @param {Span} span
 * @param {Alert[]} alerts
 * @param {number} everyMs
 */
function touchedThen({ resources, route }, span, alerts, everyMs) {
  /** @type {Map<string, number | null>} */
  const touched = new Map();
  for (const { vehicle, time_utc } of alerts) {
    if (vehicle !== null && !touched.has(vehicle)) touched.set(vehicle, Math.max(span.fromMs, Date.parse(time_utc)));
  }
  if (route.page === "source") {
    /** @type {Resource<string[]>} */
    const users = resources.use(`history/vehicles${query({ source: route.name, ...spanParameters(span) })}`, "the vehicles of that time", everyMs);
    for (const id of users.value ?? []) if (!touched.has(id)) touched.set(id, route.atMs);
  }
  return touched;
}
