package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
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
    private static final double LEAST_LOCAL_CODE_FACTOR = 1.2;
    private static final double LEAST_GLOBAL_CODE_FACTOR = 0.3;
    private static final double LEAST_IONOSPHERE = 1.0 / 3;
    private static final double MAX_IONOSPHERE = 8;

    /** How many phases the means reach back over. */
    private static final double MEMORY = 200;

    private static final double MEMORY_S = 300;
    private static final double CODE_MEMORY_S = 120;

    /** Residuals show the codes' noise at every update, which a position's error does not. */
    private static final double SCATTER_MEMORY_S = 30;
    /** A noisy site stays noisy while nothing is fixed, or wrong integers would soon pass. */
    private static final double UNFIXED_MEMORY_S = 3000;

    /** Updates that are further apart than this say no more each. */
    private static final double INDEPENDENT_S = 30;

    /** The factor on the phases' variances. */
    double phaseFactor() {
        return max(1, min(MAX_FACTOR, max(ofChanges, ofFixes)));
    }

    /** The factor on the codes'. */
    double codeFactor(boolean local) {
        return max(local ? LEAST_LOCAL_CODE_FACTOR : LEAST_GLOBAL_CODE_FACTOR, min(MAX_FACTOR, ofCode));
    }

    /** The factor on the slant delays' sigmas. What the provider states counts as one delay. */
    double ionosphereScale() {
        return max(LEAST_IONOSPHERE, min(MAX_IONOSPHERE, sqrt((delaySquares + 1) / (delaysDetermined + 1))));
    }

    /** After an update, with the fixed states if there are some. The phases have their residuals and integers. */
    NoiseLevel after(
            CarrierEpoch epoch, ArcTracker.@Nullable Result tracked, Gaussian x, boolean fixed, double codeScatter) {
        double elapsedS = epoch.stepS();
        double kept = exp(-elapsedS / MEMORY_S);
        if (!epoch.isLocal()) {
            double mean = Double.isNaN(codeScatter) ? ofCode : codeScatter;
            return new NoiseLevel(
                    NEW.ofChanges,
                    NEW.ofFixes,
                    mean + (ofCode - mean) * exp(-min(elapsedS, INDEPENDENT_S / 2) / SCATTER_MEMORY_S),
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
        double weight = min(1, elapsedS / INDEPENDENT_S);
        return new NoiseLevel(
                tracked == null ? ofChanges : mean(ofChanges, tracked.squares(), tracked.freedom()),
                misfit != null
                        ? mean(ofFixes, misfit.squares(), misfit.freedom())
                        : exp(-elapsedS / UNFIXED_MEMORY_S) * ofFixes,
                fixed
                        ? codeAfter(
                                x.vector(PositionBlock.POSITION),
                                epoch.input().code().varianceNedM2(),
                                elapsedS)
                        : ofCode,
                kept * delaySquares + weight * squares,
                kept * delaysDetermined + weight * determined);
    }

    private double codeAfter(Vector3 offsetNedM, Vector3 codeNedM2, double elapsedS) {
        double mean = 0;
        for (int axis = 0; axis < 3; axis++) {
            mean += square(offsetNedM.component(axis)) / codeNedM2.component(axis) / 3;
        }
        return mean + (ofCode - mean) * exp(-elapsedS / CODE_MEMORY_S);
    }

    /** The squares are in units of this level's own variances. */
    private double mean(double before, double squares, int freedom) {
        return freedom <= 0 ? before : (MEMORY * before + phaseFactor() * squares) / (MEMORY + freedom);
    }
}
