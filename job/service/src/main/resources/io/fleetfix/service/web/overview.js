// The fleet's page: its alerts, its sources of corrections, and the first steps while it is empty.
import { foldedEntries, groupEntry } from "./alerts.js";
import { showPeerWarnings } from "./availability.js";
import { byId, fill, make, note, setText } from "./dom.js";
import { showSources } from "./sources.js";
import { shellWord } from "./words.js";

/** @typedef {import("./app.js").Page} Page */

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1])$/;

/** @param {Page} page */
export function showOverview(page) {
  const { feed, resources } = page;
  /** @type {import("./resources.js").Resource<import("./api.js").Alerts>} */
  const alerts = resources.use("alerts", "the alerts", 1000);
  const { groups = [], recent = [], active_count = "?" } = alerts.value ?? {};
  const none = [note(alerts.value === null ? "Not loaded yet." : feed.isCurrent && alerts.fresh ? "None." : "None when last heard.")];
  setText("active-title", `Active alerts (${active_count})`);
  fill(byId("active"), groups.length > 0 ? groups.map((group) => groupEntry(group, feed)) : none);
  fill(byId("recent"), recent.length > 0 ? foldedEntries(recent, feed, byId("recent")) : none);

  showSources(page);
  showPeerWarnings(page);
}

/** @param {Page} page */
export function showFirstSteps({ feed, resources, route }) {
  const empty = route.page === "fleet" && feed.last !== null && !feed.isReplay && feed.vehicles.size === 0;
  const setup = empty ? useSetup(resources) : null;
  byId("first-steps").hidden = setup?.ntrip_port == null;
  if (setup?.ntrip_port == null) return;
  const caster = `${location.hostname}:${setup.ntrip_port}`;
  const step = (/** @type {string} */ text, /** @type {string} */ command) => make("li", {}, text, make("pre", {}, command));
  fill(byId("first-steps"), [
    make("h2", {}, "Connect your first vehicle"),
    make(
      "ol",
      {},
      step("On this service's machine, make the vehicle's token.", `./fleetfix token issue --data ${shellWord(setup.data_folder)} van-1`),
      setup.tls
        ? step("Send a receiver's raw log, with the token in place of TOKEN.", `curl -X POST -T drive.ubx -u van-1:TOKEN 'https://${caster}/van-1?backlog'`)
        : step("On the vehicle, send the receiver's raw data, with the token in place of TOKEN.", `str2str -in serial://ttyACM0 -out ntrips://:TOKEN@${caster}/van-1`),
    ),
    note(setup.tls ? `Live uploads go by NTRIP over TLS to ${caster}, with the vehicle's name as the mountpoint.` : "str2str comes with RTKLIB."),
    note(LOOPBACK.test(location.hostname) ? "A vehicle on another machine needs this machine's name there, and a service started with --bind." : ""),
    note("No receiver at hand? This plays a simulated fleet on a port of its own."),
    make("pre", {}, "./fleetfix demo --watch --http-port 0"),
  ]);
}

/**
 * @param {import("./resources.js").Resources} resources
 * @returns {import("./api.js").Setup | null}
 */
export function useSetup(resources) {
  return resources.use("setup", "the service's port and folder", 60000).value;
}
