/** Solvers for the linear programs that choose weights. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.code.lp;

import org.apiguardian.api.API;
