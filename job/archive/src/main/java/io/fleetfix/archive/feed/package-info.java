/** Merges recorded files into the one sequence of inputs that the live topics would have held. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.archive.feed;

import org.apiguardian.api.API;
