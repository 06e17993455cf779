/** The fleet as a monitoring network: what many vehicles together say of each satellite. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.fleet;

import org.apiguardian.api.API;
