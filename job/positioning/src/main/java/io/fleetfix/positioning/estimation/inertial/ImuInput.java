package io.fleetfix.positioning.estimation.inertial;

import java.util.List;

/**
 * What is at hand of a vehicle's IMU when an epoch is solved.
 *
 * @param samples in order of time; they should reach from the last epoch to this one
 * @param arriving whether any have come lately, whatever their time tags
 */
public record ImuInput(ImuOptions options, List<ImuSample> samples, boolean arriving) {}
