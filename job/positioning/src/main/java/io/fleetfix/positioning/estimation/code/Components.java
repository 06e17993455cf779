package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.ClockBlock;
import io.fleetfix.positioning.estimation.code.model.Code;
import io.fleetfix.positioning.estimation.code.model.CodeModel;
import io.fleetfix.positioning.estimation.code.model.DopplerModel;
import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.code.model.InertialBlock;
import io.fleetfix.positioning.estimation.code.model.IonosphereBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.MultipathBlock;
import io.fleetfix.positioning.estimation.code.model.PhaseChangeModel;
import io.fleetfix.positioning.estimation.code.model.PhaseMemory;
import io.fleetfix.positioning.estimation.code.model.VehicleConstraints;
import io.fleetfix.positioning.estimation.code.model.WheelSpeedModel;
import io.fleetfix.positioning.estimation.inertial.WheelState;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state blocks and measurement models of one epoch. A new sensor is registered in the constructor. */
final class Components {
    /** In the order in which they predict. */
    final List<StateBlock> blocks = new ArrayList<>();

    /** Applied in full after the prediction. */
    final List<MeasurementModel> constraints = new ArrayList<>();

    /** Weighed together. The codes come first, so the i-th code is the i-th row. */
    final List<MeasurementModel> measurements = new ArrayList<>();

    final List<Code> codes;
    final ClockBlock clocks;
    final DopplerModel dopplers;
    final PhaseChangeModel phaseChanges;

    @Nullable
    WheelSpeedModel wheels;

    Components(FilterOptions options, ErrorModel errors, EpochResiduals epoch, @Nullable Start start) {
        double elapsedS = start == null ? 0 : start.elapsedS();
        Tuning.Multipath multipath = options.tuning().multipath();
        codes = new ArrayList<>(epoch.ranges().size());
        for (SignalResiduals range : epoch.ranges()) {
            codes.add(Code.of(range, epoch.mode(), errors, options.multipathStates()));
        }
        clocks = new ClockBlock(epoch, errors.dynamics(), elapsedS);
        dopplers = new DopplerModel(epoch.ranges(), errors);
        phaseChanges = new PhaseChangeModel(
                epoch.ranges(), start == null ? PhaseMemory.EMPTY : start.last().phases(), errors, elapsedS);

        blocks.add(start == null ? new MotionBlock(null, Vector3.ZERO, false) : start.motionBlock(epoch));
        if (start != null && start.motion() instanceof InertialBlock inertial) {
            blocks.add(inertial);
            constraints.add(new VehicleConstraints(inertial));
            WheelState wheel = inertial.aiding().wheel();
            if (wheel != null) {
                FilterState last = start.last();
                wheels = new WheelSpeedModel(inertial, wheel, last.states(), last.fixGpsNs() == last.gpsNs());
                blocks.add(wheels);
                constraints.add(wheels);
            }
        }
        blocks.add(clocks);
        blocks.add(new IonosphereBlock(codes, elapsedS));
        blocks.add(new MultipathBlock(codes, multipath, elapsedS));
        register(new CodeModel(codes, clocks, multipath, elapsedS));
        register(dopplers);
        register(phaseChanges);
    }

    /** A sensor that has states of its own is their block too. */
    private void register(MeasurementModel sensor) {
        measurements.add(sensor);
        if (sensor instanceof StateBlock block) {
            blocks.add(block);
        }
    }
}
