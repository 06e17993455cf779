package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * Each satellite's ionospheric delay on L1. A new one starts from the epoch's model, whose error is in part common to
 * the sky: three more states hold that as a plane. After that, only its own measurements move it.
 */
record SlantDelayBlock(List<Link> links, Ionosphere model, LocalFrame frame, double stepS) implements StateBlock {
    /** The vertical error, and its slopes to the north and the east. */
    private static final int PLANE = 4;

    private static final int FAMILY = StateLayout.family(1);
    private static final double PLANE_CORRELATION_S = 1800;
    private static final double VERTICAL_M = 3;
    private static final double SLOPE_M = 1.5;

    static int key(Link link) {
        return FAMILY | link.satellite.index();
    }

    @Override
    public void declare(StateLayout layout) {
        layout.need(PLANE, 3);
        links.forEach(link -> layout.need(key(link), 1));
    }

    @Override
    public void predict(Gaussian x) {
        double kept = exp(-stepS / PLANE_CORRELATION_S);
        for (int i = 0; i < 3; i++) {
            x.decay(PLANE + i, kept, square(i == 0 ? VERTICAL_M : SLOPE_M));
        }
        for (Link link : links) {
            if (link.arc == null) {
                start(x, link);
            } else if (link.range != null) {
                carry(x, link, link.arc.ionosphere());
            }
        }
    }

    private void start(Gaussian x, Link link) {
        int state = x.indexOf(key(link));
        Vector3 sightNed = link.seen().sightNed();
        Ionosphere.Delay delay = model.delay(frame, frame.toEcef(sightNed));
        double slant = link.slant();

        x.restart(state, square(PppNoise.IONOSPHERE_OWN_M * slant) + CodeBiasBlock.passingForIonosphereM2(link));
        x.set(state, delay.l1M());
        // Near the horizon the pierce point is 1,300 km away, and the slant three.
        x.accumulate(state, PLANE, slant);
        x.accumulate(state, PLANE + 1, slant * slant * sightNed.x() / 2);
        x.accumulate(state, PLANE + 2, slant * slant * sightNed.y() / 2);
    }

    /** While both phases go on they measure the delay, and it is left loose. Across a slip the trend has to hold it. */
    private static void carry(Gaussian x, Link link, IonosphereTrend trend) {
        int state = x.indexOf(key(link));
        boolean followed = trend.learntS() > 0 && !Double.isNaN(trend.delayM());
        double changeM =
                followed ? trend.rateMPerS() * link.elapsedS : x.mean(state) * (link.slant() / trend.slant() - 1);
        double looseM2 = square(PppNoise.IONOSPHERE_WALK_M_PER_ROOT_S * link.slant()) * link.elapsedS;
        double heldM2 = trend.varianceM2(link.elapsedS);
        x.set(state, x.mean(state) + changeM);
        x.addVariance(state, !followed ? looseM2 : link.isInterrupted() ? heldM2 : looseM2 + heldM2);
    }
}
