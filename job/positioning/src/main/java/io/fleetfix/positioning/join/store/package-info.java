/** The corrections' half of the time join: they are checked, fitted and kept. Event times are Unix milliseconds. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.store;

import org.apiguardian.api.API;
