/** One linear update as a problem of choosing weights, and what a rule for them looks like. It knows no GNSS. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.weighting;

import org.apiguardian.api.API;
