package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import java.util.List;

/** Each code's multipath as a first-order Gauss-Markov process (Aghapour and others, section II), where that is asked for. */
public record MultipathBlock(List<Code> codes, Tuning.Multipath multipath, double elapsedS) implements StateBlock {
    private static final int FAMILY = StateLayout.family(3);

    public static int key(Code code) {
        return FAMILY
                | code.range().satellite().index() << 4
                | code.range().observation().band();
    }

    @Override
    public void declare(StateLayout layout) {
        for (Code code : codes) {
            if (code.multipathStateM2() > 0) {
                layout.need(key(code), 1);
            }
        }
    }

    @Override
    public void predict(Gaussian x) {
        for (Code code : codes) {
            if (code.multipathStateM2() > 0) {
                x.decay(
                        x.indexOf(key(code)),
                        multipath.correlation(
                                elapsedS, x.vector(MotionBlock.VELOCITY).norm()),
                        code.multipathStateM2());
            }
        }
    }
}
