package io.fleetfix.archive.feed;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;

import io.fleetfix.archive.read.FilePart;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** An epoch with the file that it came from, for telling whether two files are of one receiver. */
record FileEpoch(
        ArchiveFile file,
        FilePart part,
        Epoch epoch,
        @Nullable Vector3 statedEcefM) {

    /** Two copies of one measurement differ by rounding. */
    private static final double ROUNDING_M = 0.5;

    /** A converter that moves a tag onto the second moves each code by its range rate, which differ by up to this. */
    private static final double RATE_SPREAD_M_PER_S = 2000;

    private static final long SAME_EPOCH_NS = 25 * NS_PER_MS;

    /** Between the positions that the files state; NaN unless both do. */
    double statedGapM(FileEpoch other) {
        return statedEcefM == null || other.statedEcefM == null
                ? Double.NaN
                : statedEcefM.minus(other.statedEcefM).norm();
    }

    /** Whether both are of one instant, and yet measured something else. */
    boolean contradicts(FileEpoch other) {
        long gapNs = abs(epoch.gpsNs() - other.epoch.gpsNs());
        if (gapNs >= SAME_EPOCH_NS) {
            return false;
        }
        // What all codes share is a clock's offset.
        DoubleSummaryStatistics differencesM = new DoubleSummaryStatistics();
        for (Observation a : epoch.observations()) {
            for (Observation b : other.epoch.observations()) {
                if (a.satellite().equals(b.satellite())
                        && a.signal().equals(b.signal())
                        && !Double.isNaN(a.codeM() - b.codeM())) {
                    differencesM.accept(a.codeM() - b.codeM());
                }
            }
        }
        return differencesM.getMax() - differencesM.getMin()
                > ROUNDING_M + RATE_SPREAD_M_PER_S * GpsTime.seconds(gapNs);
    }
}
