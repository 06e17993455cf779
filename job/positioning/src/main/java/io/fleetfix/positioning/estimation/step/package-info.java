/** The pure step at the centre of fleetfix: {@link io.fleetfix.positioning.estimation.step.Positioner}. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.step;

import org.apiguardian.api.API;
