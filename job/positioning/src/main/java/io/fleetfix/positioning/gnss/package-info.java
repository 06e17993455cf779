/** The vocabulary that every other package shares: time, satellites, signals and epochs. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss;

import org.apiguardian.api.API;
