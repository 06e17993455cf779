package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.tuning.Learning;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * How much larger a vehicle's errors are than the models say. Each is a running mean of squares, in units of the model's
 * variance. An antenna without a ground plane can triple the phases' noise, and the ionosphere varies tenfold with
 * latitude and hour.
 *
 * @param ofChanges from the phases' changes between updates, which show it while the vehicle moves, even without a fix
 * @param ofFixes from the residuals of fixes, which alone show it at rest, where multipath is steady
 * @param ofCode from the code solution's distance to the fixes, or under a global provider from the codes' residuals
 * @param delaySquares with the next, the sums of MacKay's update for a prior variance: the squares of the slant delays
 *     that a local provider leaves, over the number of them that the data has determined
 */
public record NoiseLevel(
        double ofChanges, double ofFixes, double ofCode, double delaySquares, double delaysDetermined) {
    /** It starts out cautious. */
    static final NoiseLevel NEW = new NoiseLevel(1.5, 1, 1, 0, 0);

    private static final double MAX_FACTOR = 100;

    /** The factor on the phases' variances. */
    double phaseFactor() {
        return max(1, min(MAX_FACTOR, max(ofChanges, ofFixes)));
    }

    /** The factor on the codes'. */
    double codeFactor(boolean local, Learning tuning) {
        return max(local ? tuning.leastLocalCodeFactor() : tuning.leastGlobalCodeFactor(), min(MAX_FACTOR, ofCode));
    }

    /** The factor on the slant delays' sigmas. What the provider states counts as one delay. */
    double ionosphereScale(Learning tuning) {
        return max(
                tuning.leastIonosphereScale(),
                min(tuning.maxIonosphereScale(), sqrt((delaySquares + 1) / (delaysDetermined + 1))));
    }

    /** After an update, with the fixed states if there are some. The phases have their residuals and integers. */
    NoiseLevel after(
            CarrierEpoch epoch, ArcTracker.@Nullable Result tracked, Gaussian x, boolean fixed, double codeScatter) {
        Learning tuning = epoch.tuning().learning();
        double elapsedS = epoch.stepS();
        double kept = exp(-elapsedS / tuning.ionosphereS());
        if (!epoch.isLocal()) {
            double mean = Double.isNaN(codeScatter) ? ofCode : codeScatter;
            return new NoiseLevel(
                    NEW.ofChanges,
                    NEW.ofFixes,
                    mean + (ofCode - mean) * exp(-min(elapsedS, tuning.independentS() / 2) / tuning.scatterS()),
                    0,
                    0);
        }
        double squares = 0;
        double determined = 0;

        for (SatelliteTrack track : epoch.tracks()) {
            int state = SlantDelayBlock.state(x, track);
            squares += square(x.mean(state) / track.seen().ionosphereSigmaM());
            determined += max(0, 1 - x.variance(state) / square(track.ionosphereSigmaM));
        }
        FixMisfit misfit = fixed ? FixMisfit.of(epoch) : null;
        double weight = min(1, elapsedS / tuning.independentS());
        return new NoiseLevel(
                tracked == null ? ofChanges : mean(ofChanges, tracked.squares(), tracked.freedom(), tuning),
                misfit != null
                        ? mean(ofFixes, misfit.squares(), misfit.freedom(), tuning)
                        : exp(-elapsedS / tuning.unfixedS()) * ofFixes,
                fixed
                        ? codeAfter(
                                x.vector(PositionBlock.POSITION),
                                epoch.input().code().varianceNedM2(),
                                elapsedS,
                                tuning)
                        : ofCode,
                kept * delaySquares + weight * squares,
                kept * delaysDetermined + weight * determined);
    }

    private double codeAfter(Vector3 offsetNedM, Vector3 codeNedM2, double elapsedS, Learning tuning) {
        double mean = 0;
        for (int axis = 0; axis < 3; axis++) {
            mean += square(offsetNedM.component(axis)) / codeNedM2.component(axis) / 3;
        }
        return mean + (ofCode - mean) * exp(-elapsedS / tuning.codeS());
    }

    /** The squares are in units of this level's own variances. */
    private double mean(double before, double squares, int freedom, Learning tuning) {
        return freedom <= 0
                ? before
                : (tuning.phases() * before + phaseFactor() * squares) / (tuning.phases() + freedom);
    }
}
