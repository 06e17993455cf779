/** Where a satellite is, and what its clock reads, from its broadcast ephemeris. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.orbit;

import org.apiguardian.api.API;
