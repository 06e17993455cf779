/** The effects of centimetres that code hides and carrier phase shows: tides, attitude, wind-up and mapping functions. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.model;

import org.apiguardian.api.API;
