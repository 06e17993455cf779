/** Turns the settings into the parts that they describe. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.setup;

import org.apiguardian.api.API;
