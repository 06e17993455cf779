// The fleet's alerts and the sources of corrections.
import { byId, fill, make, note } from "./dom.js";
import { duration, gpsClock, vehicleLink, words } from "./words.js";

/** Corrections that are older than this are marked. */
const OLD_S = 60;

/** @param {import("./api.js").Alerts} alerts */
export function showAlerts(alerts) {
  const more = alerts.active_count - alerts.active.length;
  byId("active-title").textContent = `Active alerts (${alerts.active_count})`;
  fill(byId("active"), [
    ...alerts.active.map(alertEntry),
    note(alerts.active_count === 0 ? "None." : more > 0 ? `And ${more} more that are older or less grave.` : ""),
  ]);
  fill(byId("recent"), alerts.recent.length > 0 ? alerts.recent.map(alertEntry) : [note("None.")]);
}

/** @param {import("./api.js").Alert} alert */
export function alertEntry(alert) {
  const cleared = alert.state === "cleared";
  const title = `${cleared ? "Cleared" : words(alert.severity)}: ${words(alert.kind)} ${alert.satellites.slice(0, 3).join(" ")}`;
  const subject = alert.vehicle === null ? (alert.source ?? "") : make("a", { href: vehicleLink(alert.vehicle) }, alert.vehicle);
  return make(
    "div",
    { class: "entry" },
    make("strong", { class: `mark ${cleared ? "cleared" : alert.severity}` }, title),
    make("span", {}, alert.message),
    make("small", {}, subject, ` · ${gpsClock(alert)}`),
  );
}

/** @param {import("./api.js").Source[]} sources */
export function showSources(sources) {
  fill(byId("sources"), sources.length > 0 ? sources.map(sourceEntry) : [note("None. Positions come from the satellites' own messages.")]);
}

/** @param {import("./api.js").Source} source */
function sourceEntry(source) {
  const broken = source.connection !== null && source.connection !== "connected";
  const age = source.age_s === null ? "" : `${duration(source.age_s)} old`;
  const heard = source.silent_s === null ? "nothing received" : `last heard ${duration(source.silent_s)} ago`;
  const coverage = Object.entries(source.satellites).map(([system, count]) => `${count} ${system}`);
  return make(
    "div",
    { class: "entry" },
    make("strong", { class: `mark ${broken || (source.age_s ?? 0) > OLD_S ? "warning" : "good"}` }, `${source.name}: ${age || heard}`),
    make("span", {}, broken ? `Not connected: ${source.connection}` : ""),
    make("span", {}, source.age_s === null ? "" : `Covers ${coverage.join(", ") || "no satellite"}; used by ${source.vehicles} vehicle${source.vehicles === 1 ? "" : "s"}`),
    make("small", {}, source.kinds.join(", ")),
  );
}
