package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.result.AlertKind;
import java.util.Arrays;
import java.util.Locale;

/**
 * Watches for a rise of the noise floor. That weakens all signals at once and alike, where buildings and trees
 * weaken some and spare others.
 *
 * @param dropDb by how much the signals are weaker than usual; 0 unless that looks like interference
 * @param memory this epoch's signals, with their usual strengths brought up to date
 */
record Interference(double dropDb, SignalMemory memory) {
    private static final double RAISE_DB = 8;
    private static final double CLEAR_DB = 4;

    /** Three in four signals must have fallen by the median drop, give or take this. */
    private static final double ALIKE_DB = 3;

    private static final int LEAST_SIGNALS = 4;
    private static final double USUAL_S = 20;

    /** A drop that lasts for hours is the new normal, as after the antenna has been moved. */
    private static final double DISTURBED_USUAL_S = 3600;

    static Interference of(SignalMemory last, SignalMemory now, boolean raised) {
        double[] dropsDb = new double[now.keys().length];
        for (int i = 0; i < dropsDb.length; i++) {
            int was = last.indexOf(now.keys()[i]);
            dropsDb[i] = was < 0 ? Double.NaN : last.usualDbHz()[was] - now.usualDbHz()[i];
        }
        double dropDb = commonDropDb(dropsDb, raised);
        double kept =
                exp(-abs(GpsTime.seconds(now.gpsNs() - last.gpsNs())) / (dropDb > 0 ? DISTURBED_USUAL_S : USUAL_S));
        float[] usualDbHz = new float[dropsDb.length];
        for (int i = 0; i < dropsDb.length; i++) {
            usualDbHz[i] = (float) (now.usualDbHz()[i] + (Double.isNaN(dropsDb[i]) ? dropDb : kept * dropsDb[i]));
        }
        return new Interference(dropDb, now.withUsual(usualDbHz));
    }

    Condition condition() {
        return new Condition(
                AlertKind.INTERFERENCE,
                dropDb == 0
                        ? null
                        : () -> new Finding(
                                AlertKind.INTERFERENCE,
                                dropDb,
                                RAISE_DB,
                                String.format(
                                        Locale.ROOT,
                                        "All signals have weakened by about %.0f dB at once: interference is likely, or the antenna is covered",
                                        dropDb)),
                3,
                10,
                "The signals are as strong as before");
    }

    private static double commonDropDb(double[] dropsDb, boolean raised) {
        double medianDb = Median.beyond(dropsDb.clone(), CLEAR_DB / 2);
        if (medianDb < (raised ? CLEAR_DB : RAISE_DB)) {
            return 0;
        }
        long known = Arrays.stream(dropsDb).filter(Double::isFinite).count();
        long alike = Arrays.stream(dropsDb)
                .filter(db -> abs(db - medianDb) <= ALIKE_DB)
                .count();
        return raised || (alike >= LEAST_SIGNALS && 4 * alike >= 3 * known) ? medianDb : 0;
    }
}
