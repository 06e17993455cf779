// The API's types, as openapi.yaml gives them, and the ways to reach it.

/** @typedef {"unsafe" | "silent" | "degraded" | "good"} Status */

/**
 * @typedef {object} Vehicle
 * @property {string} id
 * @property {Status} status
 * @property {string} reason
 * @property {string} mode
 * @property {number} time_ms
 * @property {number | null} lat_deg
 * @property {number | null} lon_deg
 * @property {number | null} hpl_m
 */

/**
 * @typedef {object} Alert
 * @property {string} kind
 * @property {"raised" | "cleared"} state
 * @property {"warning" | "critical"} severity
 * @property {string | null} vehicle
 * @property {string | null} source
 * @property {number} gps_week
 * @property {number} gps_tow
 * @property {string[]} satellites
 * @property {string} message
 */

/**
 * @typedef {object} Signal
 * @property {string} satellite
 * @property {string} signal
 * @property {string} status
 * @property {number | null} azimuth_deg
 * @property {number | null} elevation_deg
 * @property {number | null} residual_m
 * @property {number | null} weight
 */

/** @typedef {{time_ms: number} & Record<"lat_deg" | "lon_deg" | "hpl_m" | "vpl_m" | "risk" | "sats_seen" | "sats_used", number | null>} Point */
/** @typedef {{source: string, sats_seen: number, sats_used: number} & Record<"height_m" | "vn_mps" | "ve_mps" | "vpl_m" | "heading_deg", number | null>} Solution */
/** @typedef {{vehicle: Vehicle, solution: Solution | null, alerts: Alert[], track: Point[], sky: Signal[]}} Detail */
/** @typedef {{active_count: number, active: Alert[], recent: Alert[]}} Alerts */
/** @typedef {Record<"south_deg" | "west_deg" | "north_deg" | "east_deg" | "epochs" | "missed", number>} Hotspot */
/** @typedef {{healthy: boolean, vehicles: Vehicle[], gone: string[]}} Changes */

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {string | null} connection
 * @property {number | null} age_s
 * @property {number | null} silent_s
 * @property {string[]} kinds
 * @property {Record<string, number>} satellites
 * @property {number} vehicles
 */

/** Events come every second, so this much silence means that the connection is dead. */
const SILENCE_MS = 6000;

/**
 * A page that was opened with a password in its address may not pass that on to fetch.
 * @param {string} route
 */
function address(route) {
  return new URL(`api/${route}`, location.origin + location.pathname);
}

/**
 * Null if there is no such thing. It fails if the service cannot be reached.
 * @template T
 * @param {string} route
 * @returns {Promise<T | null>}
 */
export async function get(route) {
  const response = await fetch(address(route), { signal: AbortSignal.timeout(SILENCE_MS) });
  if (!response.ok && response.status !== 404) throw new Error(`${route}: ${response.status}`);
  return response.ok ? response.json() : null;
}

/**
 * Follows the event stream for good, and connects again whenever it breaks or falls silent.
 * @param {(changes: Changes, whole: boolean) => void} onChanges
 * @param {() => void} onLost
 */
export function follow(onChanges, onLost) {
  const stream = new EventSource(address("events"));
  const giveUp = () => {
    clearTimeout(watchdog);
    stream.close();
    onLost();
    setTimeout(() => follow(onChanges, onLost), 2000);
  };
  let watchdog = setTimeout(giveUp, SILENCE_MS);
  for (const name of ["snapshot", "changes"]) {
    stream.addEventListener(name, (event) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(giveUp, SILENCE_MS);
      onChanges(JSON.parse(event.data), name === "snapshot");
    });
  }
  stream.addEventListener("error", giveUp);
}
