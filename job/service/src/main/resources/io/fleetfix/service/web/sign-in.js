// The operator's token. It is kept in this site's storage, and not in a cookie, which every other port of the host would get too.
import { byId, setText } from "./dom.js";

const KEY = "fleetfix-token";

/** Whether this page has had anything from the API. */
let admitted = false;

// A password in the address counts as signing in.
const inAddress = new URL(document.URL).password;
if (inAddress) localStorage.setItem(KEY, inAddress);

/** The headers of a request to the API. The first keeps the browser from asking for a password itself. */
export function credentials() {
  const token = localStorage.getItem(KEY);
  return { "X-Requested-With": "fleetfix", ...(token ? { Authorization: `Bearer ${encodeURIComponent(token)}` } : {}) };
}

/** Whether the form is up. Nothing is asked of the API then. */
export function isSignedOut() {
  return !byId("sign-in").hidden;
}

/** @param {Response} response of the API */
export function heed(response) {
  if (response.status !== 401) {
    admitted ||= response.ok;
  } else if (admitted) {
    // Only a new page is sure to hold no position, in any layer, chart or variable.
    document.body.hidden = true;
    location.reload();
  } else if (!isSignedOut()) {
    setText("sign-in-note", localStorage.getItem(KEY) ? "That token is not an operator's, or is no longer valid." : "");
    localStorage.removeItem(KEY);
    for (const part of document.querySelectorAll("header, main")) part.toggleAttribute("hidden", true);
    byId("sign-in").hidden = false;
    byId("token").focus();
  }
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  localStorage.setItem(KEY, /** @type {HTMLInputElement} */ (byId("token")).value.trim());
  if (inAddress) location.replace(location.origin + location.pathname + location.hash);
  else location.reload();
});
byId("sign-out").hidden = !localStorage.getItem(KEY);
byId("sign-out").addEventListener("click", () => {
  localStorage.removeItem(KEY);
  location.replace(location.origin + location.pathname);
});
