package io.fleetfix.simulation.testing;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** Changes to what an IMU or a base sent. */
public final class Changes {
    private Changes() {}

    public static List<Input> changingSamples(List<Input> inputs, UnaryOperator<ImuSample> change) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Imu batch
                        ? new Input(
                                input.topic(),
                                input.key(),
                                input.receivedAtMs(),
                                new Payload.Imu(
                                        batch.samples().stream()
                                                .map(change)
                                                .filter(Objects::nonNull)
                                                .toList(),
                                        batch.wheels()))
                        : input)
                .toList();
    }

    /** What a sensor that is mounted at these angles reads. */
    public static ImuSample turned(ImuSample sample, Vector3 anglesRad) {
        Matrix3 mounting = Matrix3.ofAngles(anglesRad);
        return new ImuSample(
                sample.gpsNs(),
                mounting.transposedTimes(sample.forceMPerS2()),
                mounting.transposedTimes(sample.rateRadPerS()));
    }

    public static List<Input> changingBase(List<Input> inputs, String newName, UnaryOperator<BaseEpoch> change) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Corrections corrections
                                && corrections.items().get(0) instanceof BaseEpoch base
                        ? new Input(
                                input.topic(),
                                newName.isEmpty() ? input.key() : newName,
                                input.receivedAtMs(),
                                new Payload.Corrections(List.of(change.apply(base))))
                        : input)
                .toList();
    }

    public static List<Input> withBaseMoved(List<Input> inputs, double northM, double eastM) {
        return changingBase(
                inputs,
                "",
                base -> new BaseEpoch(
                        LocalFrame.at(base.antennaEcefM()).positionEcefM(new Vector3(northM, eastM, 0)),
                        base.epoch(),
                        0,
                        ""));
    }
}
