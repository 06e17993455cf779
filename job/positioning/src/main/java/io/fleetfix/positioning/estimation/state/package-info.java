/** A Kalman filter over named states, and the blocks that own them. It knows no GNSS. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.state;

import org.apiguardian.api.API;
