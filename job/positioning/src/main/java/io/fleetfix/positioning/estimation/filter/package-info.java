/** One vehicle's Kalman filter: its states, its motion and error models, and one epoch's update. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.filter;

import org.apiguardian.api.API;
