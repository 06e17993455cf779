/** Solvers for the linear programs that choose weights. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.lp;

import org.apiguardian.api.API;
