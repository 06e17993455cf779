/** Risk-averse, performance-specified estimation: the least risky weights that still meet a specification. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.raps;

import org.apiguardian.api.API;
