/** Error bounds for each position, and the alerts that say when a vehicle cannot be trusted. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.integrity;

import org.apiguardian.api.API;
