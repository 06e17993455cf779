// The API's types, as openapi.yaml gives them, and the way to reach it.
import { credentials, heed } from "./sign-in.js";

/** @typedef {"unsafe" | "silent" | "degraded" | "good"} Status */
/** @typedef {"fixed" | "float" | "none"} Carrier */
/** @typedef {{status: Status, reason: string}} Verdict */

/**
 * @typedef {object} Vehicle
 * @property {string} id
 * @property {Status} status
 * @property {string} reason
 * @property {string} mode
 * @property {Carrier} carrier
 * @property {number} time_ms
 * @property {number | null} lat_deg
 * @property {number | null} lon_deg
 * @property {number | null} hpl_m
 */

/**
 * @typedef {object} Alert
 * @property {string} id
 * @property {string} kind
 * @property {"raised" | "cleared"} state
 * @property {"warning" | "critical"} severity
 * @property {string | null} vehicle
 * @property {string | null} source
 * @property {string} time_utc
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

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {string | null} connection
 * @property {number | null} age_s
 * @property {number | null} silent_s
 * @property {string[]} kinds
 * @property {Record<string, number>} satellites
 * @property {number} vehicles
 * @property {string | null} problem
 * @property {number | null} surveyed_offset_m
 * @property {number | null} lat_deg
 * @property {number | null} lon_deg
 */

/** @typedef {"lat_deg" | "lon_deg" | "hpl_m" | "vpl_m" | "risk"} Figure */
/** @typedef {{mode: string, carrier: Carrier, sats_seen: number, sats_used: number} & Record<Figure, number | null>} Epoch */
/** @typedef {Epoch & Verdict & {time_ms: number}} Point */
/** @typedef {"height_m" | "vn_mps" | "ve_mps" | "heading_deg" | "base_age_s" | "base_distance_m"} FurtherFigure */
/** @typedef {Epoch & {source: string, time_utc: string, late: boolean} & Record<FurtherFigure, number | null>} Solution */
/** @typedef {{vehicle: Vehicle, solution: Solution | null, alerts: Alert[], track: Point[], sky: Signal[], sky_time_ms: number | null, track_alerts: Alert[]}} Detail */
/** @typedef {{total: number, step_s: number, solutions: Solution[], verdicts: Verdict[], open: Alert[], alerts: Alert[], more_alerts: boolean}} Track */
/** @typedef {{newest: Alert, alerts: number, vehicles: number, satellites: Record<string, number>}} AlertGroup */
/** @typedef {{active_count: number, active: Alert[], recent: Alert[], groups: AlertGroup[]}} Alerts */
/** @typedef {{open: Alert[], alerts: Alert[], next_offset: number | null}} PastAlerts */
/** @typedef {{id: string, alert: Alert | null, in_use: boolean}} Affected */
/** @typedef {Record<"south_deg" | "west_deg" | "north_deg" | "east_deg" | "epochs" | "missed", number>} Hotspot */
/** @typedef {{time_ms: number, speed: number, ended: boolean}} Replay */
/** @typedef {{healthy: boolean, now_ms: number, replay: Replay | null, whole: boolean, vehicles: Vehicle[], next: string}} Update */
/** @typedef {{ntrip_port: number | null, data_folder: string, tls: boolean}} Setup */

/** The service answered, but not with what was asked for. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * A query string, with its question mark, of the parameters that have a value.
 * @param {Record<string, string | number | null | undefined>} parameters
 */
export function query(parameters) {
  const given = Object.entries(parameters).flatMap(([name, value]) =>
    value == null ? [] : `${name}=${encodeURIComponent(value).replaceAll("%3A", ":")}`,
  );
  return given.length === 0 ? "" : `?${given.join("&")}`;
}

/**
 * It fails with an error whose message can be shown.
 * @param {string} route
 * @param {number} patienceMs
 * @returns {Promise<unknown>}
 */
export async function get(route, patienceMs) {
  // A page that was opened with a password in its address may not pass that on to fetch.
  const address = new URL(`api/${route}`, location.origin + location.pathname);
  const unanswered = () => Promise.reject(new Error("the service does not answer"));
  const response = await fetch(address, { headers: credentials(), signal: AbortSignal.timeout(patienceMs) }).catch(unanswered);
  heed(response);
  if (response.ok) return response.json().catch(unanswered);
  // A proxy's error page is no JSON.
  const answer = await response.json().catch(() => ({}));
  throw new Refusal(response.status, answer.error ?? `the answer was HTTP ${response.status}`);
}
