package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Monte Carlo runs with added outliers (Aghapour and others, figure 3; Rahman and others, IX; Akram and others, 9.1). */
public final class OutlierStudy {
    private static final double[] SIZES_M = {0.2, 1, 2, 3, 5, 8, 13, 20};
    private static final double FAULT_M = 20;
    private static final String TWO = "two-per-epoch";

    private OutlierStudy() {}

    private record Case(Injection faults, String estimator) {}

    public static Findings run(Lab lab, int runs, long seed) {
        List<Input> inputs = lab.drive().apply(0);
        NavigableMap<Long, List<Satellite>> inUse = inUse(lab, inputs);
        List<String> filters = lab.estimators("diagraps", "diagraps-binary", "raps", "kf", "td", "np");
        List<String> others = lab.estimators("diagraps", "mm", "raim", "ls");
        List<Case> cases = new ArrayList<>();
        Stream.concat(filters.stream(), others.stream())
                .distinct()
                .forEach(name -> cases.add(new Case(new Injection("clean", 0, 0, 0), name)));
        filters.forEach(name ->
                Arrays.stream(SIZES_M).forEach(sizeM -> cases.add(new Case(new Injection(TWO, 2, sizeM, 0), name))));
        for (Map.Entry<String, Double> hold :
                List.of(Map.entry("fixed", Double.POSITIVE_INFINITY), Map.entry("changing", 10.0))) {
            others.forEach(name -> IntStream.of(1, 2, 4, 6)
                    .forEach(count ->
                            cases.add(new Case(new Injection(hold.getKey(), count, FAULT_M, hold.getValue()), name))));
        }
        List<Score> scores = lab.each(
                cases,
                one -> Score.pooled(IntStream.range(0, one.faults().satellites() == 0 ? 1 : runs)
                        .mapToObj(run -> lab.solve(
                                        one.faults().addedTo(inputs, inUse, seed * 1000 + run),
                                        lab.with(one.estimator()))
                                .score())
                        .toList()));

        Map<String, Double> cleanM = new HashMap<>();
        List<Map<String, String>> rows = new ArrayList<>();
        for (int k = 0; k < cases.size(); k++) {
            Case one = cases.get(k);
            double meanM = scores.get(k).meanM();
            Map<String, String> row = Lab.row(
                    "scenario",
                    one.faults().scenario(),
                    "estimator",
                    one.estimator(),
                    "satellites",
                    "" + one.faults().satellites(),
                    "size_m",
                    Text.fixed(one.faults().sizeM(), 1));
            row.put("mean_over_clean", Text.fixed(meanM / cleanM.computeIfAbsent(one.estimator(), any -> meanM), 3));
            row.putAll(scores.get(k).figures());
            rows.add(row);
        }
        return new Findings(
                "Errors are added to every code of satellites that are chosen at random among those in use, in " + runs
                        + " runs from seed " + seed
                        + ". two-per-epoch draws two satellites anew at each epoch. fixed keeps its satellites for as long as they are in use, and changing for 10 s. An error is uniform within 4 m of its size, or from 0 to the size if that is under 4 m.",
                rows,
                List.of("scenario", "satellites", "size_m"),
                "estimator",
                List.of(
                        plot("Two outliers per epoch", TWO, cases, scores),
                        plot("Fixed faults of 20 m", "fixed", cases, scores),
                        plot("Faults of 20 m that move every 10 s", "changing", cases, scores)));
    }

    /** By time, the satellites that pass the masks and have what the profile needs. That does not depend on the estimator. */
    private static NavigableMap<Long, List<Satellite>> inUse(Lab lab, List<Input> inputs) {
        NavigableMap<Long, List<Satellite>> inUse = new TreeMap<>();
        Lab.run(inputs, lab.with("kf").with(Settings.EXPLAIN.key(), "true"), solution -> {
            List<Satellite> used = solution.signals().stream()
                    .filter(signal -> signal.weight() > 0)
                    .map(signal -> Satellite.parse(signal.satellite()))
                    .distinct()
                    .toList();
            if (!used.isEmpty()) {
                inUse.put(solution.gpsNs(), used);
            }
        });
        if (inUse.isEmpty()) {
            throw new BadInputException("outliers", "needs a drive that has positions; are its ephemerides missing?");
        }
        return inUse;
    }

    private static Plot plot(String title, String scenario, List<Case> cases, List<Score> scores) {
        Plot plot =
                new Plot(title, scenario.equals(TWO) ? "Size (m)" : "Faulty satellites", "Mean horizontal error (m)");
        for (String name : cases.stream()
                .filter(one -> one.faults().scenario().equals(scenario))
                .map(Case::estimator)
                .distinct()
                .toList()) {
            int[] own = IntStream.range(0, cases.size())
                    .filter(k -> cases.get(k).estimator().equals(name)
                            && List.of("clean", scenario)
                                    .contains(cases.get(k).faults().scenario()))
                    .toArray();
            plot.add(
                    name,
                    Series.Style.CURVE,
                    Arrays.stream(own)
                            .mapToObj(k -> cases.get(k).faults())
                            .mapToDouble(faults -> scenario.equals(TWO) ? faults.sizeM() : faults.satellites())
                            .toArray(),
                    Arrays.stream(own).mapToDouble(k -> scores.get(k).meanM()).toArray());
        }
        return plot;
    }
}
