// Chooses between the present and a span of the past.
import { byId } from "./dom.js";
import { iso, linkTo, parseTime } from "./route.js";

const from = /** @type {HTMLInputElement} */ (byId("span-from"));
const to = /** @type {HTMLInputElement} */ (byId("span-to"));
const form = /** @type {HTMLFormElement} */ (byId("span-form"));

/** @param {() => import("./app.js").Page} current */
export function startSpanPicker(current) {
  const go = (/** @type {import("./route.js").Span | null} */ span) => {
    location.hash = linkTo(current().route.page, current().route.name, span);
  };
  const lastMinutes = (/** @type {number} */ minutes) => {
    const toMs = 1000 * Math.ceil(current().feed.nowMs / 1000);
    return { fromMs: Math.max(0, toMs - 60000 * minutes), toMs };
  };
  byId("span-now").addEventListener("click", () => go(null));
  for (const button of byId("span").querySelectorAll("[data-minutes]")) {
    button.addEventListener("click", () => go(lastMinutes(Number(button.getAttribute("data-minutes")))));
  }
  byId("span-other").addEventListener("click", () => {
    const span = current().route.span ?? lastMinutes(60);
    from.value = iso(span.fromMs)?.slice(0, 19) ?? "";
    to.value = iso(span.toMs)?.slice(0, 19) ?? "";
    openForm(form.hidden);
    from.focus();
  });
  form.addEventListener("input", () => to.setCustomValidity(""));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const span = { fromMs: parseTime(from.value), toMs: parseTime(to.value) };
    to.setCustomValidity(span.toMs > span.fromMs ? "" : "The span must end after it begins.");
    if (!form.reportValidity()) return;
    openForm(false);
    go(span);
  });
}

/** @param {import("./route.js").Route} route */
export function resetSpanPicker(route) {
  byId("span-now").setAttribute("aria-pressed", String(route.span === null));
  openForm(false);
}

/** @param {boolean} open */
function openForm(open) {
  // A hidden form cannot keep the focus.
  if (!open && form.contains(document.activeElement)) byId("span-other").focus();
  form.hidden = !open;
  byId("span-other").setAttribute("aria-expanded", String(open));
}
