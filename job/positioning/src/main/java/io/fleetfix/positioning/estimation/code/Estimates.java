package io.fleetfix.positioning.estimation.code;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.code.model.Code;
import io.fleetfix.positioning.estimation.code.model.InertialBlock;
import io.fleetfix.positioning.estimation.code.model.IonosphereBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.MultipathBlock;
import io.fleetfix.positioning.estimation.code.model.WheelSpeedModel;
import io.fleetfix.positioning.estimation.code.weighting.Selection;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads an epoch's estimate from the filter: what became of each signal, and the covariance with the lasting errors. */
final class Estimates {
    private Estimates() {}

    static Estimate of(
            FilterEpoch epoch,
            Components components,
            Workspace space,
            EpochResiduals ranges,
            Selection selection,
            BiasCovariance.Sizes sizes,
            @Nullable Start start) {
        Gaussian x = epoch.posterior();
        List<Code> codes = components.codes;
        double[] weights = selection.weights();
        double[] change = epoch.change();
        double[] residualsM = new double[codes.size()];
        double[] knownM2 = new double[x.size()];
        space.rows.truncate(codes.size());
        space.rows.residualsAfter(change, residualsM);
        for (int i = 0; i < codes.size(); i++) {
            if (epoch.isPivot(i)) {
                // A pivot's residual is the noise that its differences share, which has taken its clock's place.
                int clock = x.indexOf(components.clocks.key(i));
                residualsM[i] = change[clock];
                knownM2[clock] = codes.get(i).error().totalM2();
            }
            if (codes.get(i).multipathStateM2() > 0) {
                knownM2[x.indexOf(MultipathBlock.key(codes.get(i)))] =
                        codes.get(i).multipathStateM2();
            }
        }
        BiasCovariance lasting = new BiasCovariance(
                x, codes, space.rows, BiasCovariance.spread(x, space, weights, knownM2), weights, residualsM, sizes);
        Vector3 velocityMPerS = x.vector(MotionBlock.VELOCITY);
        Vector3 displacementM = x.vector(MotionBlock.DISPLACEMENT);
        List<SignalUse> uses = new ArrayList<>(codes.size());
        for (int i = 0; i < codes.size(); i++) {
            Code code = codes.get(i);
            double multipathM = code.multipathStateM2() > 0 ? x.mean(x.indexOf(MultipathBlock.key(code))) : 0;
            uses.add(new SignalUse(
                    code.range(),
                    code.error(),
                    residualsM[i] + multipathM,
                    sizes.noiseScale() * sqrt(code.error().totalM2() + code.multipathStateM2()),
                    weights[i],
                    components.dopplers.weight(i, weights),
                    components.phaseChanges.weight(i, weights),
                    lasting.pullNed(i),
                    lasting.redundancy(i),
                    new SignalUse.Residual(
                            components.dopplers.residualMPerS(i, velocityMPerS), components.dopplers.sigmaMPerS(i)),
                    new SignalUse.Residual(
                            components.phaseChanges.residualM(i, displacementM), components.phaseChanges.sigmaM(i))));
        }
        int scale = x.indexOf(WheelSpeedModel.SCALE);
        return new Estimate(
                ranges.frame().positionEcefM(x.vector(MotionBlock.POSITION)),
                velocityMPerS,
                Matrix3.ZERO.plus(lasting.covarianceNedM2(), square(sizes.noiseScale())),
                lasting.covarianceNedM2()
                        .plus(x.vectorCovariance(MotionBlock.POSITION), -1)
                        .diagonal()
                        .times(square(sizes.noiseScale())),
                start == null
                        ? null
                        : new Estimate.DeadReckoning(
                                displacementM.minus(x.vector(MotionBlock.POSITION)),
                                x.vectorCovariance(MotionBlock.DISPLACEMENT)),
                ranges,
                selection,
                uses,
                start != null && start.motion() instanceof InertialBlock inertial ? inertial.attitude(x) : null,
                components.wheels == null ? null : components.wheels.state(),
                components.clocks.offsetS(x),
                IonosphereBlock.excessM(x),
                components.wheels != null && start != null && start.motion() instanceof InertialBlock inertial
                        ? inertial.path().velocityMPerS().value()
                        : null,
                scale < 0 ? Double.NaN : x.mean(scale));
    }
}
