/** Passes the best base on to each receiver that does its own RTK. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.relay;

import org.apiguardian.api.API;
