/** The numbers that were chosen on recordings, each with its unit and reason. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.tuning;

import org.apiguardian.api.API;
