// The fleet, and whether what the page knows of it is still news.
// It is polled. An event stream would hold a connection, and a browser has only six for all tabs of one site.
import { get, query } from "./api.js";

/** @typedef {import("./api.js").Vehicle} Vehicle */
/** @typedef {import("./api.js").Status | "unknown"} ShownStatus */

/** An answer is due every second. After this long without one, nothing that the page shows counts as current. */
export const PATIENCE_MS = 6000;

export class Feed {
  /** @type {Map<string, Vehicle>} */
  vehicles = new Map();
  /** @type {import("./api.js").Update | null} */
  last = null;
  /** By the browser's clock, which is only ever compared with itself. */
  heardAtMs = 0;
  failure = "";
  /** @type {"waiting" | "disconnected" | "stalled" | "live" | "replay" | "ended"} stalled: the service answers, but its job does not run */
  state = "waiting";
  /** The time that ages count from. Live, it runs on while the service is away. */
  nowMs = Date.now();
  #asking = false;

  /** False at once if the last request is still under way. */
  async poll() {
    if (this.#asking) return false;
    this.#asking = true;
    try {
      const update = /** @type {import("./api.js").Update} */ (await get(`changes${query({ since: this.last?.next })}`, PATIENCE_MS));
      if (update.whole) this.vehicles.clear();
      for (const vehicle of update.vehicles) this.vehicles.set(vehicle.id, vehicle);
      this.last = update;
      this.heardAtMs = Date.now();
      this.failure = "";
    } catch (error) {
      this.failure = /** @type {Error} */ (error).message;
    }
    this.#asking = false;
    return true;
  }

  /** Settles the state and the time for one drawing, so that all parts of the page agree. */
  look() {
    this.state = this.#judge();
    this.nowMs = !this.last ? Date.now() : this.last.now_ms + (this.last.replay ? 0 : Date.now() - this.heardAtMs);
  }

  #judge() {
    if (this.failure) return "disconnected";
    if (!this.last || Date.now() - this.heardAtMs > PATIENCE_MS) return "waiting";
    if (this.last.replay?.ended) return "ended";
    if (!this.last.healthy) return "stalled";
    return this.last.replay ? "replay" : "live";
  }

  get isCurrent() {
    return ["live", "replay", "ended"].includes(this.state);
  }

  get isReplay() {
    return this.last?.replay != null;
  }

  /**
   * @param {Vehicle} vehicle
   * @returns {ShownStatus}
   */
  statusOf(vehicle) {
    return this.isCurrent ? vehicle.status : "unknown";
  }
}
