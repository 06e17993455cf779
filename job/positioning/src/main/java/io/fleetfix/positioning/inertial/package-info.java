/** An IMU's samples: their mechanisation, the alignment, and the checks that decide whether they are believed. */
package io.fleetfix.positioning.inertial;
