// How the API's values are said to a person.

/** @type {import("./feed.js").ShownStatus[]} worst first */
export const STATUSES = ["unsafe", "unknown", "silent", "degraded", "good"];

export const STATUS_WORDS = { unsafe: "Do not trust", unknown: "Unknown", silent: "Silent", degraded: "Degraded", good: "Good" };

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
  fleet_interference: "Interference in one place",
  corrections_stale: "Corrections are old",
  carrier_unfixed: "No centimetre fix",
  ephemeris_conflict: "Source sends wrong ephemerides",
  base_survey: "Base station's position is not confirmed",
  base_position: "Base station's position is wrong",
  imu_fault: "IMU fault",
  imu_mounting: "IMU is turned",
  server_clock: "Server's clock is wrong",
};

/** @param {string} name a mode, an alert's kind or a signal's status, also one of a later release */
export function words(name) {
  return WORDS[name] ?? name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/**
 * An alert's message is also read by whoever configures the job, and may name a key. An operator gets words.
 * @param {string} message
 */
export function plain(message) {
  return message.replaceAll("imu.mounting_deg", "its mounting angles");
}

/**
 * How a position was found.
 * @param {{mode: string, carrier: import("./api.js").Carrier}} epoch
 */
export function method({ mode, carrier }) {
  const technique = mode === "dgnss" ? "RTK" : mode === "ppp" ? "PPP" : `${words(mode)},`;
  return carrier === "none" ? words(mode) : `${technique} ${carrier}`;
}

/**
 * With the digits that its size calls for: millimetres below a metre.
 * @param {number | null} value
 */
export function metres(value) {
  if (value === null) return "–";
  const size = Math.abs(value);
  return size >= 1000 ? `${(value / 1000).toFixed(1)} km` : `${value.toFixed(size < 1 ? 3 : size < 100 ? 1 : 0)} m`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 300) return `${Math.max(0, Math.round(seconds))} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

/**
 * @param {number} unixMs
 * @param {import("./feed.js").Feed} feed
 */
export function ago(unixMs, feed) {
  return `${duration((feed.nowMs - unixMs) / 1000)} ${feed.state === "ended" ? "before the end" : "ago"}`;
}

/**
 * With the date, unless that is today's.
 * @param {number} unixMs
 */
export function clock(unixMs) {
  const text = new Date(unixMs).toISOString();
  return `${text.startsWith(new Date().toISOString().slice(0, 10)) ? "" : text.slice(0, 10) + " "}${text.slice(11, 19)} UTC`;
}

/**
 * @param {number} count
 * @param {string} thing
 */
export function counted(count, thing) {
  return `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
}

/**
 * A name as one word of a shell command.
 * @param {string} text
 */
export function shellWord(text) {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
