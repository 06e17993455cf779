package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import java.util.List;

/**
 * The lasting errors of a satellite's two codes. Their part along (1, γ), with γ the ratio of the two ionospheric
 * delays, cannot be told from the ionosphere and lives in that state. The part across it is this block's state.
 */
record CodeBiasBlock(List<Link> links) implements StateBlock {
    private static final int FAMILY = StateLayout.family(2);

    /** The unit vector across (1, γ). For every pair of bands, γ is near 1.7. */
    private static final double[] ACROSS = {0.862, -0.507};

    /** What a unit error of each code adds to the ionosphere's state: (1, γ) / (1 + γ²). */
    private static final double[] ALONG = {0.257, 0.437};

    /** The errors change as the satellite crosses the sky. */
    private static final double CORRELATION_S = 7200;

    static int key(Link link) {
        return FAMILY | link.satellite.index();
    }

    /** The derivative of one side's code by the state. */
    static double derivative(int side) {
        return ACROSS[side];
    }

    /** The variance of the code errors' part in the ionosphere's state. With one code, that is all of its error. */
    static double passingForIonosphereM2(Link link) {
        return link.seen().signals().size() == Link.SIDES
                ? varianceM2(link, ALONG)
                : PppNoise.codeBiasM2(link.seen().signals().get(0));
    }

    @Override
    public void declare(StateLayout layout) {
        links.stream().filter(Link::hasBothSides).forEach(link -> layout.need(key(link), 1));
    }

    @Override
    public void predict(Gaussian x) {
        for (Link link : links) {
            if (link.hasBothSides() && link.range != null) {
                double kept = link.arc == null ? 0 : exp(-link.elapsedS / CORRELATION_S);
                x.decay(x.indexOf(key(link)), kept, varianceM2(link, ACROSS));
            }
        }
    }

    private static double varianceM2(Link link, double[] shares) {
        List<PreciseRange.Signal> signals = link.seen().signals();
        return square(shares[0]) * PppNoise.codeBiasM2(signals.get(0))
                + square(shares[1]) * PppNoise.codeBiasM2(signals.get(signals.size() - 1));
    }
}
