package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.codec.WheelSample;
import java.util.List;

/**
 * What is at hand of a vehicle's IMU when an epoch is solved.
 *
 * @param samples in order of time; they should reach from the last epoch to this one
 * @param wheels the wheel speeds up to this epoch that no earlier one was given
 * @param arriving whether any have come lately, whatever their time tags
 */
public record ImuInput(ImuOptions options, List<ImuSample> samples, List<WheelSample> wheels, boolean arriving) {}
