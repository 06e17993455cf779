/** Positions for one receiver, inside any Java program: {@link io.fleetfix.positioning.Navigator}. */
@API(status = API.Status.STABLE)
package io.fleetfix.positioning;

import org.apiguardian.api.API;
