/** The code filter's states, measurements and errors. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.code.model;

import org.apiguardian.api.API;
