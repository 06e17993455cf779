/** Linear algebra: sparse measurement rows over a state. It knows no GNSS. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.linear;

import org.apiguardian.api.API;
