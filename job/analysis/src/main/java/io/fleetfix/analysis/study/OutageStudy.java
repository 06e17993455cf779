package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.StrictMath.hypot;
import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Cuts the satellites out of a drive, at many moments, with and without its IMU. */
public final class OutageStudy {
    private static final double[] LENGTHS_S = {2, 5, 10, 20, 30, 60};

    /** Within one run, the filter has this long to recover before each outage. */
    private static final long RECOVERY_NS = 40 * NS_PER_S;

    /** The runs are shifted against each other, so that an outage starts this often. */
    private static final long SHIFT_NS = 5 * NS_PER_S;

    private static final double MOVING_M_PER_S = 2;

    private OutageStudy() {}

    /** The outages of one run, which repeat. Time tags wander by milliseconds, so the edges lie between them. */
    private record Cuts(long firstGpsNs, long lengthNs) {
        long periodNs() {
            return lengthNs + RECOVERY_NS;
        }

        boolean contains(long gpsNs) {
            return gpsNs >= firstGpsNs && (gpsNs - firstGpsNs) % periodNs() < lengthNs;
        }

        Epoch applyTo(Epoch epoch) {
            return contains(epoch.gpsNs()) ? new Epoch(epoch.gpsNs(), List.of()) : epoch;
        }
    }

    /**
     * @param ends the last epochs of the outages in motion
     * @param during all epochs of all outages
     * @param refixesS after each outage that began at a fixed solution, the time to the next; NaN for none before the next outage
     */
    private record Outages(List<Score.Miss> ends, List<Score.Miss> during, List<Double> refixesS) {
        Outages() {
            this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        }

        void add(Outages more) {
            ends.addAll(more.ends);
            during.addAll(more.during);
            refixesS.addAll(more.refixesS);
        }

        double endM(double share) {
            return Quantile.of(
                    ends.stream().mapToDouble(Score.Miss::horizontalM).toArray(), share);
        }

        double refixS(double share) {
            return Quantile.of(
                    refixesS.stream().mapToDouble(Double::doubleValue).toArray(), share);
        }
    }

    public static Findings run(Lab lab) {
        List<Input> all = lab.drive().apply(0);
        List<Input> withoutImu = all.stream()
                .filter(input -> !(input.payload() instanceof Payload.Imu))
                .toList();
        Map<String, List<Input>> drives = new LinkedHashMap<>(Map.of("gnss", withoutImu));
        if (withoutImu.size() < all.size()) {
            drives.put("imu", all);
        }
        NavigableMap<Long, Solution> clean = new TreeMap<>();
        lab.solve(withoutImu, lab.settings()).track().forEach(one -> clean.put(one.gpsNs(), one));
        if (clean.lastKey() - clean.firstKey() <= RECOVERY_NS + GpsTime.nanos(LENGTHS_S[0])) {
            throw new BadInputException(
                    "outages", "needs a drive of more than 42 s, because the first outage begins after 40 s");
        }
        Plot plot = new Plot("Median horizontal error at the end of an outage in motion", "Outage (s)", "m");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String estimator : lab.ownEstimators()) {
            drives.forEach((motion, drive) -> {
                double[] mediansM = new double[LENGTHS_S.length];
                for (int k = 0; k < LENGTHS_S.length; k++) {
                    Outages found = cut(lab, estimator, drive, GpsTime.nanos(LENGTHS_S[k]), clean);
                    mediansM[k] = found.endM(0.5);
                    rows.add(row(estimator, motion, LENGTHS_S[k], found));
                }
                plot.add(new Series(
                                estimator + ", " + motion,
                                motion.equals("imu") ? Series.Style.BOUND : Series.Style.LINE,
                                LENGTHS_S,
                                mediansM)
                        .ownedBy(estimator));
            });
        }
        return new Findings(
                (clean.values().stream().anyMatch(OutageStudy::moves)
                                ? ""
                                : "There is no plot, because the vehicle never reaches 2 m/s. ")
                        + "All signals are removed for this long, starting every 5 s of the drive in turn. The end's figures are of the outages at whose start and end the vehicle drove at 2 m/s or more and whose end has a reference; they are empty where positions had stopped by then. With carrier = auto, refix is the time from the first epoch after an outage to a fixed one, where the last before it was fixed. The other figures are of every epoch within an outage.",
                rows,
                List.of("motion", "outage_s"),
                "estimator",
                List.of(plot));
    }

    private static Outages cut(
            Lab lab, String estimator, List<Input> drive, long lengthNs, NavigableMap<Long, Solution> clean) {
        List<Cuts> runs = LongStream.iterate(
                        0, shiftNs -> shiftNs < lengthNs + RECOVERY_NS, shiftNs -> shiftNs + SHIFT_NS)
                .mapToObj(shiftNs -> new Cuts(clean.firstKey() + RECOVERY_NS + shiftNs + 25 * NS_PER_MS, lengthNs))
                .toList();
        Outages all = new Outages();
        lab.each(runs, cuts -> {
                    Lab.Trial trial = lab.solve(Drives.changingEpochs(drive, cuts::applyTo), lab.with(estimator));
                    Outages found = outages(trial.score(), cuts, clean);
                    found.refixesS().addAll(refixesS(trial.track(), cuts));
                    return found;
                })
                .forEach(all::add);
        return all;
    }

    private static Map<String, String> row(String estimator, String motion, double lengthS, Outages found) {
        Map<String, String> row = Lab.row(
                "motion", motion,
                "outage_s", Text.fixed(lengthS, 0),
                "outages", "" + found.ends().size(),
                "end_median_m", Text.fixed(found.endM(0.5), 2),
                "end_p95_m", Text.fixed(found.endM(0.95), 2));
        row.putAll(new Score(found.during()).figures());
        row.putAll(Lab.row(
                "estimator",
                estimator,
                "refix_median_s",
                Text.fixed(found.refixS(0.5), 1),
                "refix_p95_s",
                Text.fixed(found.refixS(0.95), 1)));
        return row;
    }

    /** An outage after which the drive ends without a fix is left out, because its time is unknown. */
    private static List<Double> refixesS(List<Solution> track, Cuts cuts) {
        List<Double> refixesS = new ArrayList<>();
        for (int first = 1; first < track.size(); first++) {
            Solution before = track.get(first - 1);
            if (before.carrier() != Carrier.FIXED
                    || cuts.contains(before.gpsNs())
                    || !cuts.contains(track.get(first).gpsNs())) {
                continue;
            }
            List<Solution> after = track.subList(first, track.size()).stream()
                    .dropWhile(one -> cuts.contains(one.gpsNs()))
                    .toList();
            after.stream()
                    .filter(one -> one.carrier() == Carrier.FIXED || cuts.contains(one.gpsNs()))
                    .findFirst()
                    .ifPresent(one -> refixesS.add(
                            cuts.contains(one.gpsNs())
                                    ? Double.NaN
                                    : GpsTime.seconds(one.gpsNs() - after.get(0).gpsNs())));
        }
        return refixesS;
    }

    private static Outages outages(Score score, Cuts cuts, NavigableMap<Long, Solution> clean) {
        Outages found = new Outages();
        for (Score.Miss miss : score.misses()) {
            Map.Entry<Long, Solution> epoch = clean.floorEntry(miss.gpsNs() + 20 * NS_PER_MS);
            if (epoch != null && cuts.contains(epoch.getKey())) {
                found.during().add(miss);
                Long next = clean.higherKey(epoch.getKey());

                if (next != null
                        && !cuts.contains(next)
                        && abs(miss.gpsNs() - epoch.getKey()) <= 20 * NS_PER_MS
                        && moves(requireNonNull(clean.ceilingEntry(epoch.getKey() - cuts.lengthNs()))
                                .getValue())
                        && moves(epoch.getValue())) {
                    found.ends().add(miss);
                }
            }
        }
        return found;
    }

    private static boolean moves(Solution solution) {
        return hypot(solution.vnMps(), solution.veMps()) >= MOVING_M_PER_S;
    }
}
