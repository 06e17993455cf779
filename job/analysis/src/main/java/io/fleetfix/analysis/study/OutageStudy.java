package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.StrictMath.hypot;
import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Table;
import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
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

        Input applyTo(Input input) {
            return input.payload() instanceof Payload.Upload upload
                            && upload.epoch() != null
                            && contains(upload.epoch().gpsNs())
                    ? new Input(
                            input.topic(),
                            input.key(),
                            input.receivedAtMs(),
                            new Payload.Upload(new Epoch(upload.epoch().gpsNs(), List.of()), upload.navigation()))
                    : input;
        }
    }

    /** The last epochs of the outages in motion, and all epochs of all outages. */
    private record Outages(List<Score.Miss> ends, List<Score.Miss> during) {}

    public static Findings run(Lab lab) {
        List<Input> all = lab.drive().apply(0);
        Map<String, List<Input>> drives = new LinkedHashMap<>();
        drives.put(
                "gnss",
                all.stream()
                        .filter(input -> !(input.payload() instanceof Payload.Imu))
                        .toList());
        NavigableMap<Long, Solution> clean = new TreeMap<>();
        lab.solve(requireNonNull(drives.get("gnss")), lab.settings())
                .track()
                .forEach(one -> clean.put(one.gpsNs(), one));
        if (all.stream().anyMatch(input -> input.payload() instanceof Payload.Imu)) {
            drives.put("imu", all);
        }
        Plot plot = new Plot("Median horizontal error at the end of an outage in motion", "Outage (s)", "m");
        List<Map<String, String>> rows = new ArrayList<>();
        drives.forEach((name, drive) -> {
            double[] mediansM = new double[LENGTHS_S.length];
            for (int k = 0; k < LENGTHS_S.length; k++) {
                long lengthNs = GpsTime.nanos(LENGTHS_S[k]);
                List<Cuts> runs = LongStream.iterate(
                                0, shiftNs -> shiftNs < lengthNs + RECOVERY_NS, shiftNs -> shiftNs + SHIFT_NS)
                        .mapToObj(shiftNs ->
                                new Cuts(clean.firstKey() + RECOVERY_NS + shiftNs + 25 * NS_PER_MS, lengthNs))
                        .toList();
                List<Outages> found = lab.each(
                        runs,
                        cuts -> outages(
                                lab.solve(drive.stream().map(cuts::applyTo).toList(), lab.settings())
                                        .score(),
                                cuts,
                                clean));
                double[] endsM = found.stream()
                        .flatMap(one -> one.ends().stream())
                        .mapToDouble(Score.Miss::horizontalM)
                        .toArray();
                mediansM[k] = Quantile.of(endsM, 0.5);
                Map<String, String> row = Lab.row(
                        "motion",
                        name,
                        "outage_s",
                        Text.fixed(LENGTHS_S[k], 0),
                        "outages",
                        "" + endsM.length,
                        "end_median_m",
                        Text.fixed(mediansM[k], 2),
                        "end_p95_m",
                        Text.fixed(Quantile.of(endsM, 0.95), 2));
                row.putAll(new Score(found.stream()
                                .flatMap(one -> one.during().stream())
                                .toList())
                        .figures());
                rows.add(row);
            }
            plot.add(name, Plot.Style.LINE, LENGTHS_S, mediansM);
        });
        return new Findings(
                "All signals are removed for this long, starting every 5 s of the drive in turn. The end's figures are of the outages at whose start and end the vehicle drove at 2 m/s or more and whose end has a reference; they are empty where positions had stopped by then. The other figures are of every epoch within an outage.",
                Table.of(rows),
                List.of(plot));
    }

    private static Outages outages(Score score, Cuts cuts, NavigableMap<Long, Solution> clean) {
        Outages found = new Outages(new ArrayList<>(), new ArrayList<>());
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
