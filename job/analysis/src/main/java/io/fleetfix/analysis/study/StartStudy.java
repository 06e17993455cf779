package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** Starts the vehicle cold all along a drive, and measures the time to its first fixed solution. */
public final class StartStudy {
    private static final long EVERY_NS = 30 * NS_PER_S;
    private static final long WINDOW_NS = 60 * NS_PER_S;

    /** The base has been running this long when the vehicle starts. */
    private static final long BASE_LEAD_NS = 60 * NS_PER_S;

    /** Time tags wander by milliseconds, so the edges lie between them. */
    private static final long EDGE_NS = 25 * NS_PER_MS;

    private StartStudy() {}

    /** @param fixS NaN if there was no fix within the window */
    private record Start(double fixS, Score score) {}

    public static Findings run(Lab lab) {
        List<Input> inputs = lab.drive().apply(0);
        List<Epoch> epochs = Drives.epochs(inputs);
        long firstGpsNs = Math.max(epochs.get(0).gpsNs(), lab.truth().places().firstKey()) - EDGE_NS;
        long lastGpsNs = epochs.get(epochs.size() - 1).gpsNs();
        List<Long> startsGpsNs = LongStream.iterate(firstGpsNs, at -> at + WINDOW_NS <= lastGpsNs, at -> at + EVERY_NS)
                .filter(at -> epochs.stream().anyMatch(one -> one.gpsNs() >= at && one.gpsNs() < at + EVERY_NS))
                .boxed()
                .toList();
        if (startsGpsNs.isEmpty()) {
            throw new BadInputException("starts", "needs a drive of more than 60 s");
        }
        Plot overDrive = new Plot("Time to a fix, along the drive", "Start (s into the drive)", "s");
        Plot shares = new Plot("Distribution of the time to a fix", "s", "% of starts");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String name : lab.ownEstimators()) {
            List<Start> starts = lab.each(startsGpsNs, at -> start(lab, name, inputs, at));
            double[] fixesS = starts.stream().mapToDouble(Start::fixS).toArray();
            Map<String, String> row = Lab.row(
                    "estimator", name,
                    "starts", Integer.toString(starts.size()),
                    "starts_fixed_pct",
                            Text.fixed(
                                    100.0
                                            * Arrays.stream(fixesS)
                                                    .filter(Double::isFinite)
                                                    .count()
                                            / fixesS.length,
                                    1),
                    "fix_median_s", Text.fixed(Quantile.of(fixesS, 0.5), 1),
                    "fix_p95_s", Text.fixed(Quantile.of(fixesS, 0.95), 1));
            row.putAll(Score.pooled(starts.stream().map(Start::score).toList()).figures());
            rows.add(row);
            overDrive.add(
                    name,
                    Series.Style.DOTS,
                    startsGpsNs.stream()
                            .mapToDouble(at -> GpsTime.seconds(at - firstGpsNs))
                            .toArray(),
                    fixesS);
            shares.add(Series.distribution(name, fixesS));
        }
        boolean neverFixed = rows.stream().allMatch(row -> "0.0".equals(row.get("starts_fixed_pct")));
        return new Findings(
                (neverFixed
                                ? "There is no plot, because no start reached a fix. A fix needs phases, and a base nearby or corrections with phase biases. "
                                : "")
                        + "Every 30 s the vehicle starts with no state, and runs for 60 s. The corrections and the ephemerides are already there. The time to a fix runs from its first epoch, so 0 means a fix at once. A start without a fix counts as the longest, and a quantile that falls on one is empty. The other figures are of all epochs of all starts.",
                rows,
                List.of(),
                "estimator",
                List.of(overDrive, shares));
    }

    private static Start start(Lab lab, String estimator, List<Input> inputs, long startGpsNs) {
        List<Solution> track = new ArrayList<>();
        Lab.run(window(inputs, startGpsNs), lab.with(estimator), track::add);
        double fixS = track.stream()
                .filter(one -> one.carrier() == Carrier.FIXED)
                .mapToDouble(one -> GpsTime.seconds(one.gpsNs() - track.get(0).gpsNs()))
                .findFirst()
                .orElse(Double.NaN);
        return new Start(
                fixS,
                Score.of(
                        track,
                        new Truth(
                                lab.truth().file(),
                                lab.truth().places().subMap(startGpsNs, true, startGpsNs + WINDOW_NS, false))));
    }

    /** What came before the start is left out, apart from corrections and navigation data. */
    private static List<Input> window(List<Input> inputs, long startGpsNs) {
        List<Input> window = new ArrayList<>();
        boolean started = false;
        for (Input input : inputs) {
            if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                if (upload.epoch().gpsNs() >= startGpsNs + WINDOW_NS) {
                    break;
                }
                started = upload.epoch().gpsNs() >= startGpsNs;
            }
            if (started
                    || (input.payload() instanceof Payload.Corrections some && !isOldBase(some.items(), startGpsNs))) {
                window.add(input);
            } else if (input.payload() instanceof Payload.Upload upload
                    && !upload.navigation().isEmpty()) {
                window.add(new Input(
                        input.topic(),
                        input.key(),
                        input.receivedAtMs(),
                        new Payload.Upload(null, upload.navigation())));
            }
        }
        return window;
    }

    private static boolean isOldBase(List<Correction> items, long startGpsNs) {
        return items.stream().allMatch(item -> item instanceof BaseEpoch && item.gpsNs() < startGpsNs - BASE_LEAD_NS);
    }
}
