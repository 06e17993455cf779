/** What a sender's record can hold, and the limits that keep one sender from harming the others. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.input;

import org.apiguardian.api.API;
