/** The smoother: a recorded drive estimated again, from its future as well as its past. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.smooth;

import org.apiguardian.api.API;
