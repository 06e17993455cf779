// Joins the API to the page's parts. The page is drawn from the address and the latest answers, each second and on each change.
import { showAvailability } from "./availability.js";
import { startCharts } from "./charts.js";
import { byId, setText } from "./dom.js";
import { showFaultPage } from "./fault-pages.js";
import { Feed } from "./feed.js";
import { FleetMap } from "./fleet-map.js";
import { showFailures, showHeader } from "./header.js";
import { showFirstSteps, showOverview } from "./overview.js";
import { Resources } from "./resources.js";
import { linkTo, parseRoute } from "./route.js";
import { isSignedOut } from "./sign-in.js";
import { coverage } from "./sources.js";
import { resetSpanPicker, startSpanPicker } from "./span-picker.js";
import { startTimeline } from "./timeline.js";
import { openSearched, showVehicles } from "./vehicle-list.js";
import { showVehicle } from "./vehicle-panel.js";
import { counted } from "./words.js";

/**
 * What every part of the page is drawn from.
 * @typedef {object} Page
 * @property {Feed} feed
 * @property {Resources} resources
 * @property {import("./route.js").Route} route
 * @property {number} pages how many pages of a long list have been asked for
 */

/** How a page was left. @typedef {{view: import("./fleet-map.js").View | null, focus: string, scrolls: number[], pages: number}} Left */

const SCROLLERS = [document.documentElement, ...document.querySelectorAll("nav, aside")];

/** Browsers limit how often a page may rewrite its address. */
const ADDRESS_DELAY_MS = 300;

/** @type {Page} */
const page = { feed: new Feed(), resources: new Resources(drawPage), route: parseRoute(location.hash), pages: 1 };
const map = new FleetMap((id) => (location.hash = linkTo("vehicle", id)), moveCursor);
const search = /** @type {HTMLInputElement} */ (byId("search"));
const hotspots = /** @type {HTMLInputElement} */ (byId("hotspots"));

/** @type {Map<string, Left>} by the page's link */
const left = new Map();
/** @type {Left | null} what is still to be restored, once the page's list has been loaded */
let returning = null;
/** @type {import("./track-layer.js").Selection | null} */
let selection = null;
let addressTimer = 0;
let drawnAtMs = 0;

/** The fleet's list and counts change only with the feed, so they are not drawn with each move of the cursor. */
function drawAll() {
  page.feed.look();
  showHeader(page.feed);
  showVehicles(page.feed, search.value, page.route.page === "vehicle" ? page.route.name : null);
  drawPage();
  drawnAtMs = Date.now();
}

function drawPage() {
  const { feed, resources, route } = page;
  selection = route.page === "vehicle" ? showVehicle(page) : null;
  const availability = route.page === "availability" ? showAvailability(page) : null;
  const touched = route.page === "fleet" || route.page === "vehicle" ? null : route.page === "availability" ? new Set() : showFaultPage(page);
  if (route.page === "fleet") showOverview(page);
  showFirstSteps(page);
  const tiles = resources.use("map", "the map's settings", Infinity).value;
  if (tiles) map.useTiles(tiles);
  // Where the others are now has no place beside a track of the past. The chosen one has a marker of its own.
  const wanted = (/** @type {string} */ id) => (selection ? !route.span && id !== route.name : (touched?.has(id) ?? true));
  map.showFleet([...feed.vehicles.values()].filter(({ id }) => wanted(id)), feed);
  map.showCoverage(coverage(page));
  map.showAvailability(availability);
  map.select(selection);
  byId("past").hidden = !(selection && route.span);
  setText("fit", selection ? "Show whole track" : availability ? "Show all places" : touched ? "Show these vehicles" : "Show whole fleet");
  drawHotspots();
  const failed = resources.settle();
  // While the service is away everything fails, and the header says so once.
  showFailures(feed.state === "disconnected" ? [] : failed, [route.mistake, map.tileFailure]);
  if (returning) restore(returning);
}

function drawHotspots() {
  const wanted = hotspots.checked && !byId("hotspots-label").hidden;
  /** @type {import("./api.js").Hotspot[] | null} */
  const squares = wanted ? page.resources.use("hotspots", "the places", 10000).value : null;
  map.showHotspots(squares ?? []);
  byId("hotspots-note").hidden = !squares;
  const legend = `${counted(squares?.length ?? 0, "square")} of 200 m, from the last hours. The darker, the greater the share of epochs that missed it.`;
  setText("hotspots-note", squares?.length ? legend : "Nowhere in the last hours.");
}

/**
 * Moving the cursor of the present turns what is shown into a span of the past, from which Back returns.
 * @param {number} atMs
 */
function moveCursor(atMs) {
  const span = page.route.span ?? selection?.track.span;
  if (!span) return;
  const address = linkTo("vehicle", page.route.name, span, atMs);
  if (!page.route.span) {
    history.pushState(null, "", address);
    map.stay();
  }
  page.route = { ...page.route, span, atMs };
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", address), ADDRESS_DELAY_MS);
  resetSpanPicker(page.route);
  setText("shared", "");
  drawPage();
}

/** A selector for the link or control that has the focus, which finds it again after the page has been drawn anew. */
function focusSelector() {
  const focused = document.activeElement;
  const within = focused?.closest("[id]");
  const href = focused?.getAttribute("href");
  return !within ? "" : within === focused || !href ? `#${within.id}` : `#${within.id} a[href="${CSS.escape(href)}"]`;
}

/** @param {Left} how */
function restore(how) {
  const target = how.focus ? document.querySelector(how.focus) : null;
  if (target instanceof HTMLElement) target.focus({ preventScroll: true });
  SCROLLERS.forEach((scroller, i) => (scroller.scrollTop = how.scrolls[i] ?? 0));
  if (!how.focus || target === document.activeElement) returning = null;
}

function follow() {
  clearTimeout(addressTimer);
  const [before, route] = [page.route, parseRoute(location.hash)];
  const [from, to] = [before, route].map((one) => linkTo(one.page, one.name, one.span));
  if (before.page !== "vehicle") {
    left.set(String(from), { view: map.view, focus: focusSelector(), scrolls: SCROLLERS.map((one) => one.scrollTop), pages: page.pages });
  }
  returning = from === to ? null : (left.get(String(to)) ?? null);
  Object.assign(page, { route, pages: returning?.pages ?? 1 });
  layOut();
  if (from !== to) map.view = returning?.view ?? null;
  const restoring = returning !== null;
  drawAll();
  if (restoring) return;
  // The list keeps its place beside a vehicle; all else starts at its top.
  for (const scroller of SCROLLERS) if (scroller.localName !== "nav") scroller.scrollTop = 0;
  if (before.page !== route.page || before.name !== route.name) byId("page-name").focus({ preventScroll: true });
}

function layOut() {
  const { route } = page;
  byId("overview").hidden = route.page !== "fleet";
  byId("page").hidden = route.page === "fleet";
  byId("vehicle").hidden = byId("close-up").hidden = route.page !== "vehicle";
  byId("fault").hidden = route.page === "vehicle";
  byId("hotspots-label").hidden = route.page === "vehicle" || route.page === "availability";
  byId("span-month").hidden = route.page !== "availability";
  document.title = route.name ? `${route.name} · fleetfix` : "fleetfix";
  resetSpanPicker(route);
  setText("shared", "");
}

/** @param {Event} event */
async function share(event) {
  event.preventDefault();
  // Made from the origin, because the address may hold a password.
  const hash = byId("share").getAttribute("href") ?? "";
  history.replaceState(null, "", hash);
  try {
    await navigator.clipboard.writeText(location.origin + location.pathname + hash);
    setText("shared", "Copied");
  } catch {
    // Browsers allow the clipboard only on loopback and with TLS.
    setText("shared", "Copy it from the address bar");
  }
}

async function tick() {
  if (document.hidden || isSignedOut()) return;
  // Ages must run on, and an overdue answer must show, even while the request hangs.
  if (Date.now() - drawnAtMs > 1500) drawAll();
  if (await page.feed.poll()) drawAll();
}

history.scrollRestoration = "manual";
addEventListener("hashchange", follow);
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && page.route.page !== "fleet") location.hash = "#/";
  if (event.key === "/" && !(event.target instanceof HTMLInputElement && event.target.type !== "range")) {
    event.preventDefault();
    search.focus();
  }
});
// Once the user acts, a late restoring would take the page from under them.
for (const name of ["keydown", "pointerdown", "wheel"]) addEventListener(name, () => (returning = null), { passive: true });
document.addEventListener("visibilitychange", () => {
  drawAll();
  void tick();
});
document.addEventListener("toggle", drawPage, { capture: true });
search.addEventListener("input", drawAll);
search.addEventListener("keydown", (event) => event.key === "Enter" && openSearched(page.feed, search.value.trim()));
byId("skip").addEventListener("click", () => byId(page.route.page === "fleet" ? "active-title" : "page-name").focus());
hotspots.addEventListener("change", drawPage);
byId("fit").addEventListener("click", () => map.fit());
byId("close-up").addEventListener("click", () => map.zoomToPosition());
byId("share").addEventListener("click", share);
byId("more").addEventListener("click", () => {
  page.pages++;
  drawPage();
});
startSpanPicker(() => page);
startTimeline(moveCursor);
startCharts((span) => (location.hash = linkTo("vehicle", page.route.name, span)));
layOut();
drawAll();
void tick();
setInterval(tick, 1000);
