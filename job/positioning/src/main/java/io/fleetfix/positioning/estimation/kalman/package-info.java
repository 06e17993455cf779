/** What both filters are built from: a Gaussian over named states, blocks of states, and rows. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.kalman;

import org.apiguardian.api.API;
