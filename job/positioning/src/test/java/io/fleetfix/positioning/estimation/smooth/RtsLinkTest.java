package io.fleetfix.positioning.estimation.smooth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

class RtsLinkTest {
    private static final int EPOCHS = 12;
    private static final int[] KEYS = {0, 1};
    private static final double START_M2 = 100;
    private static final double[] NOISE = {0.01, 0.3};
    private static final double MEASUREMENT_M2 = 2;

    /** A position and a velocity, with a gap in the measurements. */
    @Test
    void theBackwardPassGivesTheLeastSquaresSolutionOfTheWholeTrack() {
        Random random = new Random(4);
        double[] measuredM = IntStream.range(0, EPOCHS)
                .mapToDouble(k -> k >= 4 && k < 8 ? Double.NaN : 3 * k + random.nextGaussian())
                .toArray();
        List<FilterTrace> traces = filter(measuredM);
        DMatrixRMaj information = new DMatrixRMaj(2 * EPOCHS, 2 * EPOCHS);
        DMatrixRMaj vector = new DMatrixRMaj(2 * EPOCHS, 1);
        for (int k = 0; k < EPOCHS; k++) {
            int p = 2 * k;
            add(information, k == 0 ? START_M2 : NOISE[0], k == 0 ? Map.of(p, 1) : Map.of(p, 1, p - 2, -1, p - 1, -1));
            add(information, k == 0 ? START_M2 : NOISE[1], k == 0 ? Map.of(p + 1, 1) : Map.of(p + 1, 1, p - 1, -1));
            if (!Double.isNaN(measuredM[k])) {
                add(information, MEASUREMENT_M2, Map.of(p, 1));
                vector.set(p, measuredM[k] / MEASUREMENT_M2);
            }
        }
        DMatrixRMaj covariance = information.copy();
        CommonOps_DDRM.invert(covariance);
        DMatrixRMaj mean = CommonOps_DDRM.mult(covariance, vector, null);

        RtsLink.Smoothed smoothed = RtsLink.Smoothed.of(traces.get(EPOCHS - 1).posterior());
        for (int k = EPOCHS - 2; k >= 0; k--) {
            Gaussian posterior = traces.get(k).posterior();
            smoothed = RtsLink.between(posterior, traces.get(k + 1)).before(smoothed);
            for (int state : KEYS) {
                assertThat(posterior.mean(state) + smoothed.change().get(state))
                        .isCloseTo(mean.get(2 * k + state), within(1e-5));
                assertThat(smoothed.covariance().get(state, 0))
                        .isCloseTo(covariance.get(2 * k + state, 2 * k), within(1e-5));
            }
        }
    }

    @Test
    void aFilterThatStartsAfreshSaysNothingOfThePast() {
        Gaussian past = filter(new double[] {1, 2}).get(1).posterior();
        FilterTrace fresh = filter(new double[] {50}).get(0);
        RtsLink.Smoothed smoothed = RtsLink.between(past, fresh).before(RtsLink.Smoothed.of(fresh.posterior()));
        assertThat(smoothed.change().data).containsOnly(0);
        assertThat(smoothed.covariance().get(0, 0)).isCloseTo(past.variance(0), within(1e-6));
    }

    private static List<FilterTrace> filter(double[] measuredM) {
        List<FilterTrace> traces = new ArrayList<>();
        StoredGaussian stored = StoredGaussian.NONE;
        for (double measured : measuredM) {
            Gaussian x = new Gaussian(KEYS, stored);
            Gaussian last = x.copy();
            x.recordTransition();
            x.accumulate(0, 1, 1);
            for (int state : KEYS) {
                x.addVariance(state, traces.isEmpty() ? START_M2 : NOISE[state]);
            }
            traces.add(new FilterTrace(last, x.transition(), x.copy(), x));
            if (!Double.isNaN(measured)) {
                x.update(new int[] {0}, new double[] {1}, measured, MEASUREMENT_M2);
            }
            stored = new StoredGaussian(KEYS, new float[2], x.mean(), x.packedCovariance(KEYS));
        }
        return traces;
    }

    private static void add(DMatrixRMaj information, double variance, Map<Integer, Integer> row) {
        row.forEach((i, a) -> row.forEach((j, b) -> information.add(i, j, a * b / variance)));
    }
}
