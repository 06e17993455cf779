/** Fits a base station's observations to corrections that outlive their latency. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.basefit;

import org.apiguardian.api.API;
