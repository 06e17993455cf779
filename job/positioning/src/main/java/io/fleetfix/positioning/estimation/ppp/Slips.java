package io.fleetfix.positioning.estimation.ppp;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.IntegerLeastSquares;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Median;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the phases that may have slipped before an update, and after it repairs those slips that it can. */
final class Slips {
    /** The geometry-free test. The smallest likely slip, a cycle on each band, moves that delay by 8 cm. */
    private static final double JUMP_SIGMAS = 4;

    private static final double LEAST_JUMP_M = 0.03;

    /** Fewer sound satellites cannot check each other. */
    static final int SOUND_SATELLITES = 6;

    private static final double[] SHARES = {1, 0.75, 0.5};
    private static final Acceptance ACCEPTANCE = new Acceptance(1e-3, SHARES.length + 1);

    /** Keeps the covariance positive definite. */
    private static final double EXACT_CYCLES2 = 1e-8;

    private static final Comparator<Link> STRONGEST_FIRST =
            Comparator.comparingInt(Link::ambiguities).reversed().thenComparingDouble(PppNoise::phaseM2);

    private final List<Link> links;

    /** The clock groups whose slips are not whole cycles but halves, or are not whole at all. */
    private final Set<Integer> halved = new HashSet<>();

    private final Set<Integer> fractional = new HashSet<>();

    /** A combination of a satellite's slips, in units that make it an integer. */
    private record Slip(Link link, int side, Row cycles) {}

    Slips(List<Link> links) {
        this.links = links;
    }

    /** Suspects the satellites whose two phases have parted from the ionosphere's trend. */
    static void screen(List<Link> links) {
        for (Link link : links) {
            if (link.arc != null && !link.isSuspect() && !link.isReissued(0) && !link.isReissued(1)) {
                IonosphereTrend trend = link.arc.ionosphere();
                link.surpriseM = link.geometryFreeM() - trend.delayM() - trend.rateMPerS() * link.elapsedS;
            }
        }
        // A vehicle that turns winds all phases up alike.
        double commonM = Median.ofKnown(
                links.stream().mapToDouble(link -> link.surpriseM).toArray());
        for (Link link : links) {
            link.surpriseM -= commonM;
            if (link.arc != null
                    && abs(link.surpriseM)
                            > max(
                                    LEAST_JUMP_M,
                                    JUMP_SIGMAS * sqrt(link.arc.ionosphere().varianceM2(link.elapsedS)))) {
                link.suspectAll();
            }
        }
    }

    /** The satellites with a phase that goes on from the last update, or has been repaired. */
    static long sound(List<Link> links) {
        return links.stream()
                .filter(link -> IntStream.range(0, Link.SIDES)
                        .anyMatch(side -> link.continues(side) && (!link.suspect[side] || link.repaired[side])))
                .count();
    }

    /**
     * Where every phase of a band is suspect, its clock takes up the slip of the best one. The others' slips are then
     * counted from that, and are still whole. GLONASS's are not, since its satellites differ in wavelength.
     */
    void choosePivots() {
        for (int side = 0; side < Link.SIDES; side++) {
            int at = side;
            Map<Integer, List<Link>> groups = links.stream()
                    .filter(link -> link.continues(at))
                    .collect(Collectors.groupingBy(link -> link.clockGroup(at)));
            groups.forEach((group, members) -> {
                if (members.stream().allMatch(link -> link.suspect[at])) {
                    Link pivot = members.stream()
                            .min(Comparator.<Link, Boolean>comparing(link -> isHalf(link, at))
                                    .thenComparing(STRONGEST_FIRST))
                            .orElseThrow();
                    pivot.suspect[at] = false;
                    pivot.pivot = true;
                    if (pivot.satellite.constellation() == Constellation.GLONASS) {
                        fractional.add(group);
                    } else if (isHalf(pivot, at)) {
                        halved.add(group);
                    }
                }
            });
        }
    }

    /** Tries all slips, then the wide lanes alone, which hold the position if the ionosphere is held, then the best. */
    void repair(Gaussian x) {
        List<Slip> slips = new ArrayList<>();
        List<Row> wideLanes = new ArrayList<>();
        for (Link link :
                links.stream().filter(Link::isSuspect).sorted(STRONGEST_FIRST).toList()) {
            int before = slips.size();
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.suspect[side] && !fractional.contains(link.clockGroup(side))) {
                    slips.add(new Slip(link, side, cycles(x, link, side)));
                }
            }
            if (slips.size() == before + Link.SIDES) {
                wideLanes.add(
                        slips.get(before).cycles().minus(slips.get(before + 1).cycles(), 1));
            }
        }
        if (slips.isEmpty() || fixSlips(x, slips)) {
            return;
        }
        // With a satellite's wide lane fixed, one of its slips stands for both.
        if (!wideLanes.isEmpty() && fix(x, wideLanes)) {
            slips.removeIf(slip -> slip.side() == 1 && slip.link().suspect[0]);
            slips.stream()
                    .filter(slip -> slip.link().suspect[0] && slip.link().suspect[1])
                    .forEach(slip -> slip.link().repaired[1] = true);
        }
        for (double share : SHARES) {
            if (fixSlips(x, slips.subList(0, (int) Math.ceil(share * slips.size())))) {
                return;
            }
        }
    }

    private Row cycles(Gaussian x, Link link, int side) {
        double unitsPerCycle = isHalf(link, side) || halved.contains(link.clockGroup(side)) ? 2 : 1;
        return new Row(
                new int[] {x.indexOf(AmbiguityBlock.slipKey(link, side))},
                new double[] {unitsPerCycle / link.measured(side).wavelengthM()},
                0);
    }

    private static boolean isHalf(Link link, int side) {
        return link.measured(side).observation().halfCycle()
                || requireNonNull(link.channel(side)).halfCycle();
    }

    private static boolean fixSlips(Gaussian x, List<Slip> slips) {
        boolean fixed = fix(x, slips.stream().map(Slip::cycles).toList());
        slips.forEach(slip -> slip.link().repaired[slip.side()] = fixed);
        return fixed;
    }

    private static boolean fix(Gaussian x, List<Row> rows) {
        int count = rows.size();
        double[] floats = new double[count];
        double[][] covariance = new double[count][count];
        for (int i = 0; i < count; i++) {
            floats[i] = -rows.get(i).residualM(x);
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = rows.get(i).covariance(rows.get(j), x);
                covariance[j][i] = covariance[i][j];
            }
        }
        // One slip alone may well be three sigmas off, so a few count as three.
        IntegerLeastSquares.Candidate best =
                IntegerLeastSquares.solve(floats, covariance, ACCEPTANCE.budget(max(3, count)));
        if (best == null || !ACCEPTANCE.accepts(best)) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            x.update(rows.get(i).columns(), rows.get(i).values(), best.cycles()[i], EXACT_CYCLES2);
        }
        return true;
    }
}
