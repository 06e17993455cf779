/** Where a satellite is, and what its clock reads, from its broadcast ephemeris. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.orbit;

import org.apiguardian.api.API;
