/** The pure step at the centre of fleetfix: {@link io.fleetfix.positioning.step.Positioner}. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.step;

import org.apiguardian.api.API;
