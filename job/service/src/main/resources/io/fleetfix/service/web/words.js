// How the API's values are said to a person.

/** @type {import("./api.js").Status[]} worst first */
export const STATUSES = ["unsafe", "silent", "degraded", "good"];

export const STATUS_WORDS = { unsafe: "Do not trust", silent: "Silent", degraded: "Degraded", good: "Good" };

/** @type {Record<string, string>} */
const WORDS = {
  ppp: "Precise corrections",
  dgnss: "Base station",
  broadcast: "No corrections",
  predicted: "Predicted",
  none: "No position",
  no_fix: "No position",
  protection_level: "Error bound too large",
  spec_not_met: "Accuracy not met",
  fleet_satellite_fault: "Satellite fault across the fleet",
  corrections_stale: "Corrections are old",
};

/** @param {string} name a mode, an alert's kind or a signal's status, also one of a later release */
export function words(name) {
  return WORDS[name] ?? name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** @param {number | null} value */
export function metres(value) {
  return value === null ? "–" : `${value.toFixed(value < 100 ? 1 : 0)} m`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${Math.max(0, Math.round(seconds))} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

/** @param {number} unixMs */
export function clock(unixMs) {
  const text = new Date(unixMs).toISOString();
  return `${text.startsWith(new Date().toISOString().slice(0, 10)) ? "" : text.slice(0, 10) + " "}${text.slice(11, 19)} UTC`;
}

/**
 * GPS time has been 18 s ahead of UTC since 2017.
 * @param {{gps_week: number, gps_tow: number}} time
 */
export function gpsClock(time) {
  return clock(Date.UTC(1980, 0, 6) + 1000 * (604800 * time.gps_week + time.gps_tow - 18));
}

/** @param {string} id */
export function vehicleLink(id) {
  return `#/vehicle/${encodeURIComponent(id)}`;
}
