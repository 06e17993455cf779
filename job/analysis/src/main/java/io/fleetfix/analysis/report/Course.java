package io.fleetfix.analysis.report;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.result.Solution;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle in one run, scored if it has a reference.
 *
 * @param severityM for each epoch of the track: its horizontal error, or its protection level if there is no reference.
 *     It is NaN for an epoch without a position, and for one that the reference leaves out
 */
record Course(
        Id id,
        List<Solution> track,
        References.@Nullable Match reference,
        @Nullable Score score,
        double[] severityM) {

    record Id(Run run, String vehicle) {}

    static Course of(Id id, List<Solution> track, References.@Nullable Match reference) {
        if (reference == null) {
            return new Course(
                    id,
                    track,
                    null,
                    null,
                    track.stream().mapToDouble(Solution::hplM).toArray());
        }
        Score score = Score.of(track, reference.truth());
        IdentityHashMap<Solution, Double> errorsM = new IdentityHashMap<>();
        score.misses().forEach(miss -> errorsM.put(miss.solution(), miss.horizontalM()));
        double[] severityM = track.stream()
                .mapToDouble(one -> errorsM.getOrDefault(one, Double.NaN))
                .toArray();
        return new Course(id, track, reference, score, severityM);
    }

    static Geodetic place(Solution solution) {
        return Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM());
    }

    String runName() {
        return id.run().name();
    }

    /** What {@link #severityM()} holds. */
    String severityName() {
        return score == null ? "protection level" : "error";
    }

    double[] unixS() {
        return track.stream().mapToDouble(one -> Clock.unixS(one.gpsNs())).toArray();
    }
}
