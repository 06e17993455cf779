// Answers of the API, kept fresh for as long as the page shows them.
// A part of the page asks for a route each time that it is drawn, and gets what is known so far.
import { get, Refusal } from "./api.js";
import { PATIENCE_MS } from "./feed.js";

/**
 * @template T
 * @typedef {object} Resource
 * @property {string} what its name in a message
 * @property {T | null} value the last answer
 * @property {boolean} missing whether the service says that there is no such thing
 * @property {string} failure why the last try failed; empty if it did not
 * @property {boolean} fresh whether the value is as recent as was asked for
 * @property {number} loadedAtMs
 * @property {number} askedAtMs
 * @property {boolean} asking
 */

const RETRY_MS = 3000;

/** A query of history may have to wait for others. */
const HISTORY_PATIENCE_MS = 30000;

export class Resources {
  /** @type {Map<string, Resource<any>>} */
  #known = new Map();
  /** @type {Set<string>} */
  #used = new Set();
  #onLoad;

  /** @param {() => void} onLoad */
  constructor(onLoad) {
    this.#onLoad = onLoad;
  }

  /**
   * @template T
   * @param {string} route
   * @param {string} what its name in a message
   * @param {number} everyMs how often to fetch it again; Infinity for never
   * @param {boolean} mayBeMissing whether a 404 is an answer, and no failure
   * @returns {Resource<T>}
   */
  use(route, what, everyMs, mayBeMissing = false) {
    const resource = this.#known.get(route) ?? {
      what, value: null, missing: false, failure: "", fresh: false, loadedAtMs: 0, askedAtMs: -Infinity, asking: false,
    };
    this.#known.set(route, resource);
    this.#used.add(route);
    resource.fresh = resource.loadedAtMs > 0 && !resource.failure && Date.now() - resource.loadedAtMs < everyMs + PATIENCE_MS;
    // A little early, or a period of one second would miss every other tick.
    const dueMs = 0.8 * (resource.failure ? Math.min(everyMs, RETRY_MS) : everyMs);
    if (!resource.asking && !document.hidden && Date.now() - resource.askedAtMs >= dueMs) void this.#load(route, resource, mayBeMissing, everyMs);
    return resource;
  }

  /** Call it after each drawing. It forgets what that did not use, and gives what could not be loaded. */
  settle() {
    for (const route of this.#known.keys()) if (!this.#used.has(route)) this.#known.delete(route);
    this.#used.clear();
    return [...this.#known.values()].filter((resource) => resource.failure);
  }

  /**
   * @param {string} route
   * @param {Resource<unknown>} resource
   * @param {boolean} mayBeMissing
   * @param {number} everyMs
   */
  async #load(route, resource, mayBeMissing, everyMs) {
    // A slow refresh can wait for the next second's drawing.
    const urgent = resource.loadedAtMs === 0 || everyMs <= 1000;
    Object.assign(resource, { asking: true, askedAtMs: Date.now() });
    try {
      const value = await get(route, /^history\/|\/track\b/.test(route) ? HISTORY_PATIENCE_MS : PATIENCE_MS);
      // What has not changed keeps its identity, so that nothing is made anew from it.
      const same = everyMs > PATIENCE_MS && JSON.stringify(value) === JSON.stringify(resource.value);
      Object.assign(resource, { value: same ? resource.value : value, missing: false, failure: "", loadedAtMs: Date.now() });
    } catch (error) {
      const missing = mayBeMissing && error instanceof Refusal && error.status === 404;
      Object.assign(resource, missing ? { value: null, missing, failure: "", loadedAtMs: Date.now() } : { failure: /** @type {Error} */ (error).message });
    }
    resource.asking = false;
    if (urgent) this.#onLoad();
  }
}
