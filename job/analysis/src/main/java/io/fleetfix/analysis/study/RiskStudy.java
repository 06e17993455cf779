package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.sqrt;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.integrity.ColdStartMargin;
import io.fleetfix.positioning.estimation.integrity.Hypothesis;
import io.fleetfix.positioning.estimation.integrity.RangeHypotheses;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
import io.fleetfix.positioning.estimation.tuning.Levels;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Draws epochs from the model and the priors that the protection levels state, and counts the errors above them. */
public final class RiskStudy {
    private static final int MILLION = 1_000_000;
    private static final int EPOCHS_PER_SKY = 1000;
    private static final List<Double> RISKS = List.of(1e-3, 1e-4, 1e-5);
    private static final List<Double> ERROR_SCALES = List.of(1.0, 1.5);
    private static final String SYSTEMS = "GEC";
    private static final double ZENITH_M = 0.5;

    /** A faulty range is off by between one and this many sigmas, and a faulty constellation by up to as many metres. */
    private static final double LARGEST_FAULT = 50;

    /** A search costs far more than a fit, so fixes get this many times fewer epochs. */
    private static final int FEWER_FIXES = 5;

    private RiskStudy() {}

    /** Under one sky, how many errors exceed the horizontal and the vertical level of each risk. */
    static final class Counts {
        long epochs;
        private final long[] over = new long[2 * RISKS.size()];

        void add(int risk, boolean horizontal, boolean vertical) {
            over[2 * risk] += horizontal ? 1 : 0;
            over[2 * risk + 1] += vertical ? 1 : 0;
        }
    }

    /** A least-squares fit of a position and a clock to some satellites. It leaves none out, so the levels must do all the work. */
    private record Sky(
            List<Satellite> satellites,
            double[] sigmasM,
            DMatrixRMaj design,
            DMatrixRMaj gain,
            double[] redundancies,
            Matrix3 covarianceM2) {
        static Sky of(RandomGenerator random) {
            int count = random.nextInt(9, 25);
            List<Satellite> satellites = new ArrayList<>();
            double[] sigmasM = new double[count];
            DMatrixRMaj design = new DMatrixRMaj(count, 4);
            DMatrixRMaj weighted = new DMatrixRMaj(4, count);
            for (int i = 0; i < count; i++) {
                satellites.add(
                        Satellite.parse(String.format(Locale.ROOT, "%c%02d", SYSTEMS.charAt(3 * i / count), i + 1)));
                Vector3 sight = sightNed(random);
                double[] row = {-sight.x(), -sight.y(), -sight.z(), 1};
                sigmasM[i] = ZENITH_M / sqrt(-sight.z());
                for (int k = 0; k < row.length; k++) {
                    design.set(i, k, row[k]);
                    weighted.set(k, i, row[k] / square(sigmasM[i]));
                }
            }
            DMatrixRMaj covariance = CommonOps_DDRM.mult(weighted, design, null);
            CommonOps_DDRM.invert(covariance);
            DMatrixRMaj gain = CommonOps_DDRM.mult(covariance, weighted, null);
            DMatrixRMaj leverages = CommonOps_DDRM.mult(design, gain, null);
            double[] redundancies = new double[count];
            Arrays.setAll(redundancies, i -> 1 - leverages.get(i, i));
            return new Sky(
                    satellites,
                    sigmasM,
                    design,
                    gain,
                    redundancies,
                    new Matrix3(column(covariance, 0), column(covariance, 1), column(covariance, 2)));
        }
    }

    public static Findings run(int millions, long seed) {
        List<Map<String, String>> rows = new ArrayList<>();
        int skies = millions * (MILLION / EPOCHS_PER_SKY);
        for (double scale : ERROR_SCALES) {
            addRows(rows, "code", scale, skies, sky -> ofCode(new SplittableRandom(seed * MILLION + sky), scale));
            addRows(
                    rows,
                    "fixed",
                    scale,
                    skies / FEWER_FIXES,
                    sky -> ofFixes(new SplittableRandom(seed * MILLION + sky), scale));
        }
        return new Findings(
                "A position from code has 9 to 24 satellites of three constellations, Student errors, and faults of satellites and constellations with the stated priors and any size. A least-squares fit takes them all in, and its residuals give the levels. A fixed one comes from a search of one epoch of 6 to 11 satellites on two bands, in which the phases are at times no integers at all; only accepted searches count. With an error_scale of 1.5 the errors are that much larger than the levels are told.",
                rows,
                List.of("position", "error_scale", "stated_risk"),
                "",
                List.of());
    }

    private static void addRows(
            List<Map<String, String>> rows, String position, double scale, int count, IntFunction<Counts> sky) {
        List<Counts> skies = IntStream.range(0, count).parallel().mapToObj(sky).toList();
        long epochs = skies.stream().mapToLong(counts -> counts.epochs).sum();
        IntFunction<String> share = column -> Text.fixed(
                skies.stream().mapToLong(counts -> counts.over[column]).sum() / (double) epochs, 7);
        for (int k = 0; k < RISKS.size(); k++) {
            rows.add(Lab.row(
                    "position", position,
                    "error_scale", Text.fixed(scale, 1),
                    "stated_risk", Text.fixed(RISKS.get(k), 5),
                    "epochs", String.valueOf(epochs),
                    "over_hpl_share", share.apply(2 * k),
                    "over_vpl_share", share.apply(2 * k + 1)));
        }
    }

    private static Counts ofFixes(RandomGenerator random, double scale) {
        FixDraws sky = new FixDraws(random);
        Counts counts = new Counts();
        for (int epoch = 0; epoch < EPOCHS_PER_SKY; epoch++) {
            sky.draw(scale, RISKS, counts);
        }
        return counts;
    }

    private static Counts ofCode(RandomGenerator random, double scale) {
        Sky sky = Sky.of(random);
        Counts counts = new Counts();
        counts.epochs = EPOCHS_PER_SKY;
        for (int epoch = 0; epoch < EPOCHS_PER_SKY; epoch++) {
            DMatrixRMaj leftM = errorsM(sky, random, scale);
            DMatrixRMaj fit = CommonOps_DDRM.mult(sky.gain(), leftM, null);
            CommonOps_DDRM.multAdd(-1, sky.design(), fit, leftM);
            List<RangeHypotheses.Range> ranges = new ArrayList<>(leftM.numRows);
            for (int i = 0; i < leftM.numRows; i++) {
                ranges.add(new RangeHypotheses.Range(
                        sky.satellites().get(i),
                        leftM.get(i),
                        sky.sigmasM()[i],
                        column(sky.gain(), i),
                        sky.redundancies()[i]));
            }
            List<Hypothesis> hypotheses =
                    RangeHypotheses.of(ranges, sky.covarianceM2(), ranges.size(), 1, ColdStartMargin.NONE);
            Hypothesis.Margin errorM = Hypothesis.Margin.of(column(fit, 0));
            double horizontal = RiskBudget.horizontalRisk(hypotheses, errorM.horizontalM());
            double vertical = RiskBudget.verticalRisk(hypotheses, errorM.verticalM());
            for (int k = 0; k < RISKS.size(); k++) {
                counts.add(k, horizontal < RISKS.get(k), vertical < RISKS.get(k));
            }
        }
        return counts;
    }

    /** To a satellite above 10 degrees. */
    static Vector3 sightNed(RandomGenerator random) {
        double up = random.nextDouble(0.17, 1);
        return new Vector3(sqrt(1 - up * up), 0, -up).turnedAboutZ(random.nextDouble(2 * Math.PI));
    }

    static double studentSize(RandomGenerator random, double scale) {
        // Normal errors that share one uncertain sigma are Student errors. χ² of 2n degrees is −2 ln of n uniform
        // draws.
        double product = 1;
        for (int i = 0; i < Hypothesis.FREEDOM / 2; i++) {
            product *= 1 - random.nextDouble();
        }
        return scale * sqrt(Hypothesis.FREEDOM / (-2 * Math.log(product)));
    }

    private static DMatrixRMaj errorsM(Sky sky, RandomGenerator random, double scale) {
        double size = studentSize(random, scale);
        DMatrixRMaj errorsM = new DMatrixRMaj(sky.sigmasM().length, 1);
        Vector3 shiftM = Vector3.ZERO;
        for (int i = 0; i < errorsM.numRows; i++) {
            if (i == 0
                    || sky.satellites().get(i).constellation()
                            != sky.satellites().get(i - 1).constellation()) {
                shiftM = random.nextDouble() < Levels.CONSTELLATION_PRIOR
                        ? new Vector3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian())
                                .unit()
                                .times(fault(random))
                        : Vector3.ZERO;
            }
            double faultSigmas = random.nextDouble() < Levels.LEAST_SATELLITE_PRIOR ? fault(random) : 0;
            Vector3 derivatives = new Vector3(
                    sky.design().get(i, 0), sky.design().get(i, 1), sky.design().get(i, 2));
            errorsM.set(i, sky.sigmasM()[i] * (size * random.nextGaussian() + faultSigmas) + derivatives.dot(shiftM));
        }
        return errorsM;
    }

    private static double fault(RandomGenerator random) {
        return Math.pow(LARGEST_FAULT, random.nextDouble());
    }

    static Vector3 column(DMatrixRMaj matrix, int column) {
        return new Vector3(matrix.get(0, column), matrix.get(1, column), matrix.get(2, column));
    }
}
