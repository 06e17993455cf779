/** How large each error is taken to be. The tuned numbers are in {@link io.fleetfix.positioning.estimation.noise.Tuning}. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.noise;

import org.apiguardian.api.API;
