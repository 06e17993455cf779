package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The codes, each with the weight that DiagRAPS gave it and the code filter's model of its errors. Each constellation's
 * band has a clock of its own, which is new at every update. So nothing is assumed of its jumps and biases.
 */
final class CodeRows {
    private static final double CLOCK_M = 30;
    private static final double OUTLIER_SIGMAS = 4;

    private final CarrierEpoch epoch;

    private final double correlation;
    private final Map<Integer, List<Entry>> byClock = new TreeMap<>();

    /** @param ownM2 the model's variance for one epoch; the other allows for its correlation, its weight and the learnt level */
    private record Entry(Row row, double codeM, double varianceM2, double ownM2) {}

    CodeRows(CarrierEpoch epoch) {
        this.epoch = epoch;
        double speedMPerS = epoch.input().code().velocityNedMPerS().norm();
        correlation = epoch.last() == null ? 0 : epoch.tuning().multipath().correlation(epoch.stepS(), speedMPerS);
    }

    void update(Gaussian x) {
        if (epoch.isLocal()) {
            addCorrected(x);
        } else {
            epoch.tracks().stream().filter(track -> track.range != null).forEach(track -> add(x, track));
        }
        for (List<Entry> entries : byClock.values()) {
            double clockM = Median.ofKnown(entries.stream()
                    .mapToDouble(one -> one.codeM() - one.row().mean(x))
                    .toArray());
            x.restart(PositionBlock.SPARE, clockM, square(CLOCK_M));
            entries.forEach(
                    one -> one.row().plus(Row.of(PositionBlock.SPARE, 1), 1).update(x, one.codeM(), one.varianceM2()));
        }
    }

    /** A local provider's codes need no state of their own, so all count, whether their satellite has a phase or not. */
    private void addCorrected(Gaussian x) {
        Estimate code = epoch.input().code();
        Map<Satellite, SatelliteTrack> tracks =
                epoch.tracks().stream().collect(Collectors.toMap(track -> track.satellite, track -> track));
        Vector3 lastingM2 = code.lastingNedM2().times(epoch.codeFactor());
        for (SignalUse use : code.signals()) {
            SignalResiduals range = use.range();
            if (!range.corrected() || !use.used()) {
                continue;
            }
            Vector3 sight = range.sightNed();
            int p = PositionBlock.POSITION;
            int joint = CodeErrorBlock.JOINT;
            Row row = new Row(new int[] {p, p + 1, p + 2, joint, joint + 1, joint + 2}, new double[] {
                -sight.x(),
                -sight.y(),
                -sight.z(),
                -sight.x() * sqrt(lastingM2.x()),
                -sight.y() * sqrt(lastingM2.y()),
                -sight.z() * sqrt(lastingM2.z())
            });
            SatelliteTrack track = tracks.get(range.satellite());
            if (track != null) {
                row = row.plus(Row.of(SlantDelayBlock.state(x, track), range.ionosphereFactor() / track.slant()), 1);
            }
            put(range.observation(), entry(row, use.residualM(), use, true));
        }
    }

    /**
     * After the update: the mean square of the residuals, in the model's variances; NaN if there are none. The phases
     * hold the position and the slant delays still, so what is left is the codes' own noise and multipath.
     */
    double scatter(Gaussian x) {
        double squares = 0;
        double freedom = 0;
        for (List<Entry> entries : byClock.values()) {
            double[] residualsM = entries.stream()
                    .mapToDouble(one -> one.codeM() - one.row().mean(x))
                    .toArray();
            double clockM = Median.ofKnown(residualsM.clone());
            for (int i = 0; i < residualsM.length; i++) {
                squares += min(
                        square(OUTLIER_SIGMAS) * epoch.codeFactor(),
                        square(residualsM[i] - clockM) / entries.get(i).ownM2());
            }
            freedom += residualsM.length - 1;
        }
        return squares / freedom;
    }

    private void add(Gaussian x, SatelliteTrack track) {
        double[] shares = CodeErrorBlock.of(track, epoch).shares();
        for (int i = 0; i < track.signals.size(); i++) {
            CarrierRange.Signal signal = track.signals.get(i);
            SignalUse use = track.use(i);
            Row row = PositionBlock.geometry(track.seen())
                    .plus(Row.of(SlantDelayBlock.state(x, track), 1), signal.ionosphereScale());
            if (track.signals.size() > 1) {
                row = row.plus(Row.of(CodeErrorBlock.state(x, track), 1), shares[i]);
            }
            if (use.used()) {
                put(
                        signal.observation(),
                        entry(row, signal.codeM(), use, track.signals.size() == 1 && track.hasTwoCodes()));
            }
        }
    }

    private void put(Observation signal, Entry entry) {
        byClock.computeIfAbsent(16 * signal.satellite().constellation().id() + signal.band(), any -> new ArrayList<>())
                .add(entry);
    }

    /** An error with correlation ρ from one update to the next averages out like white noise of (1 + ρ)/(1 − ρ) times its variance. */
    private Entry entry(Row row, double codeM, SignalUse use, boolean withLasting) {
        ErrorModel.CodeError error = use.error();
        double correlatedM2 = withLasting ? error.correlatedM2() : error.multipathM2();
        double learnt = epoch.codeFactor()
                * (epoch.isLocal()
                        ? square(use.sigmaM()) / error.totalM2()
                        : 1 - epoch.tuning().multipath().lastingShare());
        return new Entry(
                row,
                codeM,
                learnt * (error.whiteM2() + correlatedM2 * (1 + correlation) / (1 - correlation)) / use.codeWeight(),
                error.whiteM2() + correlatedM2);
    }
}
