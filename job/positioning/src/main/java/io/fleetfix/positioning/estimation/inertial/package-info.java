/** An IMU's samples: their mechanisation, the alignment, and the checks that decide whether they are believed. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.inertial;

import org.apiguardian.api.API;
