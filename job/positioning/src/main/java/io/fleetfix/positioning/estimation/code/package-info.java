/** The robust code filter, which runs at every epoch and is the fallback. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.code;

import org.apiguardian.api.API;
