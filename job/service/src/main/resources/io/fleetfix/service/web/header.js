// The top of the page: the fleet's counts, whether the page is current, and what could not be loaded.
import { byId, fill, make, setText } from "./dom.js";
import { clock, duration, STATUS_WORDS, STATUSES } from "./words.js";

/** @param {import("./feed.js").Feed} feed */
export function showHeader(feed) {
  const all = [...feed.vehicles.values()];
  const shown = STATUSES.filter((status) => (status === "unknown") !== feed.isCurrent);
  const counts = shown.map((status) =>
    make("li", { class: `mark ${status}` }, `${STATUS_WORDS[status]}: ${all.filter((one) => !feed.isCurrent || one.status === status).length}`),
  );
  const present = feed.isCurrent ? all.filter((one) => one.status !== "silent") : [];
  const [fixed, float] = ["fixed", "float"].map((carrier) => present.filter((one) => one.carrier === carrier).length);
  if (fixed || float) counts.push(make("li", { class: "note", title: "Carrier-phase solutions" }, `Fixed: ${fixed} · Float: ${float}`));
  fill(byId("counts"), feed.last ? counts : []);
  byId("link").dataset["state"] = feed.isCurrent ? feed.state : feed.state === "waiting" && !feed.last ? "loading" : "down";
  setText("link", connection(feed));
  // Apart from the status, which a screen reader would otherwise read out each second.
  setText("replay-clock", feed.state === "replay" && feed.nowMs > 0 ? clock(feed.nowMs) : "");
}

/** @param {import("./feed.js").Feed} feed */
function connection(feed) {
  const replay = feed.last?.replay;
  switch (feed.state) {
    case "live":
      return "Live";
    case "replay":
      return replay?.speed === 1 ? "Replay" : `Replay at ${replay?.speed}×`;
    case "ended":
      return `The replay ended at ${clock(feed.nowMs)}`;
    case "stalled":
      return replay?.time_ms === 0 ? "The replay is starting…" : "The job is not running: positions are old";
    case "waiting":
      return feed.last ? `No news since ${clock(feed.heardAtMs)}` : "Loading…";
    case "disconnected":
      if (replay?.ended) return `The replay ended at ${clock(feed.nowMs)}, and its service has stopped`;
      return `Disconnected${feed.last ? ` since ${clock(feed.heardAtMs)}` : ""}: ${feed.failure}. Trying again…`;
  }
}

/**
 * @param {import("./resources.js").Resource<unknown>[]} failed
 * @param {string[]} others further messages; an empty one is none
 */
export function showFailures(failed, others) {
  const messages = failed.map(({ what, failure, value, loadedAtMs }) => {
    const age = value === null ? "" : ` What is shown is ${duration((Date.now() - loadedAtMs) / 1000)} old.`;
    return `Could not load ${what}: ${failure}.${age}`;
  });
  fill(byId("failures"), [...others, ...messages].filter(Boolean).map((message) => make("p", {}, message)));
}
