package io.fleetfix.analysis.report;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides which reference belongs to which vehicle of which run, by name, time and place. None is dropped in silence. */
public final class References {
    /** A track follows a reference if half of its positions are this near. */
    private static final double NEAR_M = 200;

    /** A reference, with its vehicle if the user named one. */
    public record Given(@Nullable String vehicle, Truth truth) {}

    /** What one track is scored against. Files that cover different times are joined. */
    record Match(String files, Truth truth) {}

    /** A track that shares epochs with a reference. The distance is NaN if it has no position at any of them. */
    private record Candidate(Given given, Course.Id course, double medianM) {
        boolean near() {
            return medianM <= NEAR_M;
        }
    }

    private final List<Given> given;
    private final List<Candidate> candidates = new ArrayList<>();

    References(List<Given> given) {
        this.given = given.stream().distinct().toList();
    }

    /** Call for every track, and then {@link #matches()}. */
    void offer(Course.Id course, List<Solution> track) {
        for (Given one : given) {
            if ((one.vehicle() == null || one.vehicle().equals(course.vehicle()))
                    && one.truth().overlaps(track)) {
                double medianM = Score.of(track, one.truth()).quantile(Score.Miss::horizontalM, 0.5);
                candidates.add(new Candidate(one, course, medianM));
            }
        }
    }

    /** References with a vehicle's name come first. One without is for a vehicle that they leave. */
    Map<Course.Id, Match> matches() {
        Map<Course.Id, List<Given>> claims = new HashMap<>();
        for (Given one : given.stream()
                .sorted(Comparator.comparing(any -> any.vehicle() == null))
                .toList()) {
            for (Course.Id course : owners(one, claims)) {
                claims.computeIfAbsent(course, any -> new ArrayList<>()).add(one);
            }
        }
        Map<Course.Id, Match> matches = new HashMap<>();
        claims.forEach((course, own) -> matches.put(course, joined(course, own)));
        return matches;
    }

    /** At most one vehicle of each run. A name overrules the distance, unless another run's track does follow. */
    private List<Course.Id> owners(Given one, Map<Course.Id, List<Given>> claims) {
        List<Candidate> sameTime =
                candidates.stream().filter(any -> any.given().equals(one)).toList();
        if (sameTime.isEmpty()) {
            throw one.truth().mismatch();
        }
        List<Candidate> fitting =
                sameTime.stream().filter(any -> !(any.medianM() > NEAR_M)).toList();
        if (fitting.isEmpty() && one.vehicle() == null) {
            throw refusal(one, "is more than 200 m from every vehicle that drove at its time");
        }
        Map<Run, List<Candidate>> byRun = (fitting.isEmpty() ? sameTime : fitting)
                .stream().collect(Collectors.groupingBy(any -> any.course().run()));
        List<Course.Id> owners = new ArrayList<>();
        for (List<Candidate> rivals : byRun.values()) {
            List<Candidate> left = prefer(prefer(rivals, Candidate::near), any -> !claims.containsKey(any.course()));
            if (left.size() > 1) {
                String names = left.stream()
                        .map(any -> any.course().vehicle())
                        .sorted()
                        .limit(3)
                        .collect(Collectors.joining(", "));
                throw refusal(
                        one,
                        "is ambiguous: it fits " + left.size() + " vehicles (" + names
                                + (left.size() > 3 ? ", …)" : ")"));
            }
            owners.add(left.get(0).course());
        }
        return owners;
    }

    private static List<Candidate> prefer(List<Candidate> all, Predicate<Candidate> test) {
        return all.stream().anyMatch(test) ? all.stream().filter(test).toList() : all;
    }

    private static Match joined(Course.Id course, List<Given> own) {
        NavigableMap<Long, Geodetic> places = new TreeMap<>();
        String files = own.stream().map(one -> one.truth().file().toString()).collect(Collectors.joining(" and "));
        for (Given one : own.stream()
                .sorted(Comparator.comparing(any -> any.truth().places().firstKey()))
                .toList()) {
            NavigableMap<Long, Geodetic> more = one.truth().places();
            if (places.ceilingKey(more.firstKey()) != null) {
                throw new BadInputException(
                        files,
                        "are ambiguous: they cover the same time of " + course.vehicle() + " in "
                                + course.run().name() + "; give one");
            }
            places.putAll(more);
        }
        return new Match(files, new Truth(own.get(0).truth().file(), places));
    }

    private static BadInputException refusal(Given one, String why) {
        return new BadInputException(one.truth().file(), why + "; name its vehicle with --truth VEHICLE=FILE");
    }
}
