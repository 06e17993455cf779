package io.fleetfix.analysis.report;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle in one run, scored if it has a reference.
 *
 * @param severityM for each epoch of the track: its horizontal error, or its protection level if there is no reference.
 *     It is NaN for an epoch without a position, and for one that the reference leaves out
 * @param misses by the time tags of the positions that the reference covers
 */
record Course(
        Id id,
        List<Solution> track,
        References.@Nullable Match reference,
        @Nullable Score score,
        double[] severityM,
        Map<Long, Score.Miss> misses) {

    record Id(Run run, String vehicle) {}

    static Course of(Id id, List<Solution> track, References.@Nullable Match reference) {
        if (reference == null) {
            return new Course(
                    id,
                    track,
                    null,
                    null,
                    track.stream().mapToDouble(Solution::hplM).toArray(),
                    Map.of());
        }
        Score score = Score.of(track, reference.truth());
        Map<Long, Score.Miss> misses = new HashMap<>();
        for (Score.Miss miss : score.misses()) {
            if (miss.solution() != null) {
                misses.put(miss.solution().gpsNs(), miss);
            }
        }
        double[] severityM = track.stream()
                .map(one -> misses.get(one.gpsNs()))
                .mapToDouble(miss -> miss == null ? Double.NaN : miss.horizontalM())
                .toArray();
        return new Course(id, track, reference, score, severityM, misses);
    }

    /** One value for each epoch of the track; NaN where its error is unknown. */
    double[] ofErrors(ToDoubleFunction<Score.Miss> value) {
        return track.stream()
                .map(one -> misses.get(one.gpsNs()))
                .mapToDouble(miss -> miss == null ? Double.NaN : value.applyAsDouble(miss))
                .toArray();
    }

    /** From the reference to the position; null where that is unknown. */
    @Nullable
    Vector3 errorNedM(Solution solution) {
        Score.Miss miss = misses.get(solution.gpsNs());
        return miss == null || reference == null
                ? null
                : LocalFrame.at(requireNonNull(reference.truth().places().get(miss.gpsNs()))
                                .ecefM())
                        .offsetNedM(place(solution).ecefM());
    }

    static String placeText(@Nullable Solution at) {
        return at == null ? "" : Text.fixed(at.latDeg(), 6) + ", " + Text.fixed(at.lonDeg(), 6);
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
