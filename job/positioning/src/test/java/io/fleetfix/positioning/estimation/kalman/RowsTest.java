package io.fleetfix.positioning.estimation.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;

class RowsTest {
    private static final int STATES = 14;

    /** Rows of every width, in groups that interleave, against EJML's dense products. */
    @Test
    void theTiledSumsEqualTheDenseOnes() {
        Random random = new Random(5);
        Rows rows = new Rows();
        for (int trial = 0; trial < 100; trial++) {
            int count = 1 + random.nextInt(200);
            List<int[]> patterns = Stream.generate(() -> random.ints(0, STATES)
                            .distinct()
                            .limit(1 + random.nextInt(STATES))
                            .toArray())
                    .limit(4)
                    .toList();
            DMatrixRMaj h = new DMatrixRMaj(count, STATES);
            DMatrixRMaj r = RandomMatrices_DDRM.rectangle(count, 1, random);
            double[] weights = random.doubles(count).toArray();
            rows.truncate(0);
            for (int i = 0; i < count; i++) {
                int[] columns = patterns.get(random.nextInt(4));
                double[] values = random.doubles(columns.length, -1, 1).toArray();
                rows.add(columns, values, r.get(i), 0.25, 1);
                for (int k = 0; k < columns.length; k++) {
                    h.set(i, columns[k], values[k]);
                }
            }
            rows.add(patterns.get(0), new double[STATES], 9, 1, 1);
            rows.truncate(count);

            DMatrixRMaj information = new DMatrixRMaj(STATES, STATES);
            double[] vector = new double[STATES];
            rows.addInformation(weights, information, vector);
            DMatrixRMaj weighted = new DMatrixRMaj(STATES, count);
            CommonOps_DDRM.multTransA(4, h, CommonOps_DDRM.diag(weights), weighted);
            assertThat(information.data).containsExactly(CommonOps_DDRM.mult(weighted, h, null).data, within(1e-9));
            assertThat(vector).containsExactly(CommonOps_DDRM.mult(weighted, r, null).data, within(1e-9));

            double[] perRow = new double[count];
            DMatrixRMaj change = RandomMatrices_DDRM.rectangle(STATES, 1, random);
            rows.residualsAfter(change.data, perRow);
            assertThat(perRow)
                    .containsExactly(
                            CommonOps_DDRM.subtract(r, CommonOps_DDRM.mult(h, change, null), null).data, within(1e-9));
            rows.spreads(information, perRow);
            DMatrixRMaj whole = CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(h, information, null), h, null);
            assertThat(perRow)
                    .containsExactly(
                            IntStream.range(0, count)
                                    .mapToDouble(i -> whole.get(i, i))
                                    .toArray(),
                            within(1e-8));
        }
    }
}
