package io.fleetfix.service.coverage;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.service.relay.Relay;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses few bases that keep the vehicles' baselines short. It is the greedy solution of the facility location problem:
 * add the base that shortens them most in sum, until none is worth a connection. So the busiest areas come first.
 */
final class Plan {
    /** A change costs a connection and the vehicles' ambiguities, so a base that is in use counts as this much nearer. */
    private static final double STAY_RATIO = 1.3;

    private static final double STAY_M = 2000;

    /** Likewise between two areas that compete for the last connection. */
    private static final double STAY_GAIN = 1.25;

    private static final double WORTHWHILE_M = 500;

    /** Among bases that are near enough, the nearer wins. It is too little to make a second one worthwhile. */
    private static final double TIE_BREAK = 0.01;

    /** Of the cap, what may be spent on shortening baselines. The rest is for vehicles with no base, and for changing over. */
    private static final double REFINING_SHARE = 0.8;

    /** What a vehicle without a base counts as: worse than any base. */
    private final double uncoveredM;

    private final List<Demand> demands;
    private final List<Offer> offers = new ArrayList<>();

    /** A site, the demands in its range, and what its baseline to each counts as. */
    private record Offer(Site site, boolean inUse, int[] demands, double[] costsM) {}

    /** @param inUse the names of the sites that are not to be given up lightly */
    Plan(List<Demand> demands, Collection<Site> sites, Set<String> inUse, double nearEnoughM, double rangeM) {
        this.demands = demands;
        uncoveredM = 2 * (rangeM + Relay.SINGLE_BAND_HANDICAP_M);
        for (Site site : sites) {
            boolean stays = inUse.contains(site.name());
            int[] reached = IntStream.range(0, demands.size())
                    .filter(i -> distanceM(site, i) <= rangeM)
                    .toArray();
            double[] costsM = IntStream.of(reached)
                    .mapToDouble(i -> distanceM(site, i))
                    .map(m -> max(nearEnoughM, stays ? (m - STAY_M) / STAY_RATIO : m)
                            + TIE_BREAK * m
                            + (site.multiBand() ? 0 : Relay.SINGLE_BAND_HANDICAP_M))
                    .toArray();
            if (reached.length > 0) {
                offers.add(new Offer(site, stays, reached, costsM));
            }
        }
    }

    /** The most needed first. */
    List<Site> choose(int cap, Set<String> barred) {
        List<Offer> chosen = new ArrayList<>();
        // Each round adds a base, and may drop earlier ones. The limit ends a swapping of near equals.
        for (int round = 0; round < 3 * cap && chosen.size() < cap; round++) {
            double[] servedM = servedM(chosen, null);
            boolean refining = chosen.size() < REFINING_SHARE * cap;
            Offer best = null;
            double bestGain = 0;
            for (Offer offer : offers) {
                double gain = barred.contains(offer.site().name())
                        ? 0
                        : gain(offer, servedM, refining) * (offer.inUse() ? STAY_GAIN : 1);
                if (gain > bestGain) {
                    best = offer;
                    bestGain = gain;
                }
            }
            if (best == null) {
                break;
            }
            chosen.add(best);
            // A base between two towns is the best first choice, and of no use once each town has its own.
            for (Offer earlier : List.copyOf(chosen)) {
                if (gain(earlier, servedM(chosen, earlier), true) == 0) {
                    chosen.remove(earlier);
                }
            }
        }
        return chosen.stream().map(Offer::site).toList();
    }

    private double gain(Offer offer, double[] servedM, boolean refining) {
        double gain = 0;
        for (int k = 0; k < offer.demands().length; k++) {
            int i = offer.demands()[k];
            double savedM = servedM[i] - offer.costsM()[k];
            if (savedM > WORTHWHILE_M && (refining || servedM[i] == uncoveredM)) {
                gain += demands.get(i).vehicles() * savedM;
            }
        }
        return gain;
    }

    /** Each demand's cost with these bases. */
    private double[] servedM(List<Offer> chosen, @Nullable Offer without) {
        double[] servedM = new double[demands.size()];
        Arrays.fill(servedM, uncoveredM);
        for (Offer offer : chosen) {
            int count = offer.equals(without) ? 0 : offer.demands().length;
            for (int k = 0; k < count; k++) {
                servedM[offer.demands()[k]] = min(servedM[offer.demands()[k]], offer.costsM()[k]);
            }
        }
        return servedM;
    }

    private double distanceM(Site site, int demand) {
        return site.groundEcefM().minus(demands.get(demand).groundEcefM()).norm();
    }
}
