package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the filter needs to move by the IMU from one epoch to the next.
 *
 * @param bodyToEcef the attitude at the first
 * @param restRateRadPerS what the gyro read when the vehicle last stood, to start its bias from; null if it never has
 * @param wheel null for a vehicle that has sent no wheel speed
 * @param mounting as it has been learned so far
 */
public record Aiding(
        ImuOptions options,
        Motion motion,
        Matrix3 bodyToEcef,
        @Nullable Vector3 restRateRadPerS,
        List<WheelSample> wheelSamples,
        @Nullable WheelState wheel,
        Mounting mounting) {}
