/** Integer least squares and its acceptance test. It knows no GNSS. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.carrier.integer;

import org.apiguardian.api.API;
