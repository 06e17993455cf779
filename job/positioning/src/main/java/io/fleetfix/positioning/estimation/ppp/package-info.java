/** Precise point positioning: carrier phase with SSR or final products, and no base station. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.ppp;

import org.apiguardian.api.API;
