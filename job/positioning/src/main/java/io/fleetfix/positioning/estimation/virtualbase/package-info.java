/** What a base station would measure at a place that has none. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.virtualbase;

import org.apiguardian.api.API;
