/** The atmosphere that PPP-RTK services send for a region, and its value at one place. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.regional;

import org.apiguardian.api.API;
