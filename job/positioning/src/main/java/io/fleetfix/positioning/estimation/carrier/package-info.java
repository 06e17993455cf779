/** What RTK and PPP share: slip detection, ambiguity resolution, and the bounds of a carrier-phase position. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.carrier;

import org.apiguardian.api.API;
