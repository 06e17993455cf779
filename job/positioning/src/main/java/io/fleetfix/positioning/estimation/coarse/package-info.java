/** A first position from one epoch, for a filter that has none. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.coarse;

import org.apiguardian.api.API;
