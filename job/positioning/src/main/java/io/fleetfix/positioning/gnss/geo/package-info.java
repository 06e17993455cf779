/** Vectors and the frames of the Earth. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.geo;

import org.apiguardian.api.API;
