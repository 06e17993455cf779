/** Real-time kinematic positioning: single differences of carrier phase against a base station. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.rtk;

import org.apiguardian.api.API;
