package io.fleetfix.analysis.report;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One vehicle in one run, scored if it has a reference. */
record Course(
        Run run,
        String vehicle,
        List<Solution> track,
        @Nullable Score score) {

    static Course of(Run run, String vehicle, @Nullable Truth truth) {
        List<Solution> track = requireNonNull(run.tracks().get(vehicle));
        return new Course(run, vehicle, track, truth == null ? null : Score.of(track, truth));
    }

    /** The horizontal protection level that this share of the epochs stays within. No position counts as the worst. */
    double levelM(double share) {
        return Quantile.of(track.stream().mapToDouble(Solution::hplM).toArray(), share);
    }

    /** What can be said without a reference. */
    Map<String, String> facts() {
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("Epochs", Integer.toString(track.size()));
        facts.put("With a position (%)", percent(Solution::hasPosition));
        facts.put("With corrections (%)", percent(one -> one.mode() == Mode.PPP || one.mode() == Mode.DGNSS));
        facts.put("Specification met (%)", percent(Solution::specMet));
        facts.put("Horizontal protection level, median (m)", Text.fixed(levelM(0.5), 2));
        facts.put("Horizontal protection level, 95th percentile (m)", Text.fixed(levelM(0.95), 2));
        return facts;
    }

    private String percent(Predicate<Solution> test) {
        return Text.fixed(100.0 * track.stream().filter(test).count() / track.size(), 1);
    }
}
