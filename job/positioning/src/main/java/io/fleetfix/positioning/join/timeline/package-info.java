/** A vehicle's half of the time join: the rules for its records and deadlines, as a state machine. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.timeline;

import org.apiguardian.api.API;
