package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Mends the conventions that converters get wrong for a whole file, and notes each: the sign of Doppler or of phase,
 * and strengths that are not in dB-Hz. It learns them from a few epochs ahead, for each constellation by itself.
 */
final class ConventionRepair implements ItemReader {
    private static final int EPOCHS_AHEAD = 8;
    private static final int MAX_ITEMS_AHEAD = 2000;

    /** After this many signals a constellation's conventions are known, and it costs nothing more. */
    private static final int SIGNALS_JUDGED = 300;

    private static final int MIN_EVIDENCE = 8;
    private static final double MAX_INTERVAL_S = 120;

    /** A slower range rate could take either sign from noise or from the vehicle's own acceleration. */
    private static final double MIN_RATE_M_PER_S = 50;

    private static final double RATE_TOLERANCE = 0.2;

    /** RINEX's coarse scale runs from 1 to 9, in steps of 6 dB. */
    private static final int COARSE_TOP = 9;

    /** No signal is this strong at the ground. */
    private static final double MAX_DB_HZ = 70;

    private final ItemReader source;
    private final Faults faults;
    private final boolean unitsAreOpen;
    private final Deque<Item> ahead = new ArrayDeque<>();
    private final Map<Constellation, Evidence> evidence = new EnumMap<>(Constellation.class);
    private int epochsAhead;
    private boolean needsRepair;
    private @Nullable Epoch last;

    /** How often something held, of all the times that it could be seen. */
    private static final class Share {
        private int seen;
        private int held;

        void add(boolean holds) {
            seen++;
            held += holds ? 1 : 0;
        }

        /** Not always, because a step of the receiver's clock or a slip spoils single rates. */
        boolean mostly() {
            return held >= MIN_EVIDENCE && 3 * held > 2 * seen;
        }

        boolean always() {
            return held >= MIN_EVIDENCE && held == seen;
        }
    }

    private static final class Evidence {
        private final Share dopplerReversed = new Share();
        private final Share phaseReversed = new Share();
        private final Share coarseStrength = new Share();
        private final Share tooStrong = new Share();
        private int signals;

        boolean needsRepair() {
            return dopplerReversed.mostly() || phaseReversed.mostly() || coarseStrength.always() || tooStrong.mostly();
        }
    }

    /** @param unitsAreOpen whether the format leaves the unit of strength to the writer, as RINEX does */
    ConventionRepair(ItemReader source, Faults faults, boolean unitsAreOpen) {
        this.source = source;
        this.faults = faults;
        this.unitsAreOpen = unitsAreOpen;
        for (Constellation system : Constellation.values()) {
            evidence.put(system, new Evidence());
        }
    }

    @Override
    public @Nullable Item next() throws IOException {
        for (Item item; needsMore() && (item = source.next()) != null; ) {
            ahead.add(item);
            if (item.epoch() != null) {
                epochsAhead++;
                learn(item.epoch());
            }
        }
        Item item = ahead.poll();
        if (item == null || item.epoch() == null) {
            return item;
        }
        epochsAhead--;
        return needsRepair
                ? item.with(new Epoch(
                        item.gpsNs(),
                        item.epoch().observations().stream().map(this::repaired).toList()))
                : item;
    }

    private boolean needsMore() {
        return ahead.isEmpty() || (epochsAhead > 0 && epochsAhead < EPOCHS_AHEAD && ahead.size() < MAX_ITEMS_AHEAD);
    }

    private Evidence about(Observation signal) {
        return requireNonNull(evidence.get(signal.satellite().constellation()));
    }

    private void learn(Epoch epoch) {
        double intervalS = last == null ? 0 : GpsTime.seconds(epoch.gpsNs() - last.gpsNs());
        boolean learnt = false;
        for (Observation now : epoch.observations()) {
            Evidence known = about(now);
            if (known.signals < SIGNALS_JUDGED) {
                learnt = true;
                known.signals++;
                if (unitsAreOpen && !Double.isNaN(now.cn0DbHz())) {
                    known.coarseStrength.add(now.cn0DbHz() <= COARSE_TOP);
                    known.tooStrong.add(now.cn0DbHz() > MAX_DB_HZ);
                }
                Observation before =
                        last != null && intervalS > 0 && intervalS <= MAX_INTERVAL_S ? sameSignal(last, now) : null;
                if (before != null) {
                    judgeSigns(known, before, now, intervalS);
                }
            }
        }
        last = epoch;
        if (learnt) {
            needsRepair = evidence.values().stream().anyMatch(Evidence::needsRepair);
        }
    }

    /** The code decides, since nobody gets its sign wrong: phase grows with it, and Doppler is positive as it shrinks. */
    private static void judgeSigns(Evidence known, Observation before, Observation now, double intervalS) {
        double codeRateMPerS = (now.codeM() - before.codeM()) / intervalS;
        double wavelengthM =
                SPEED_OF_LIGHT_M_PER_S / Signals.frequencyHz(now.satellite().constellation(), now.band(), 0);
        judgeSign(known.dopplerReversed, codeRateMPerS, -wavelengthM * (now.dopplerHz() + before.dopplerHz()) / 2);
        judgeSign(
                known.phaseReversed,
                codeRateMPerS,
                wavelengthM * (now.phaseCycles() - before.phaseCycles()) / intervalS);
    }

    private static void judgeSign(Share reversed, double codeRateMPerS, double rateMPerS) {
        if (abs(codeRateMPerS) > MIN_RATE_M_PER_S && !Double.isNaN(rateMPerS)) {
            reversed.add(abs(rateMPerS + codeRateMPerS) < RATE_TOLERANCE * abs(codeRateMPerS));
        }
    }

    private static @Nullable Observation sameSignal(Epoch epoch, Observation signal) {
        return epoch.observations().stream()
                .filter(one -> one.satellite().equals(signal.satellite())
                        && one.signal().equals(signal.signal()))
                .findFirst()
                .orElse(null);
    }

    private Observation repaired(Observation o) {
        Evidence known = about(o);
        double cn0DbHz = o.cn0DbHz();
        if (known.coarseStrength.always() && cn0DbHz <= COARSE_TOP) {
            faults.note("signal strengths are on RINEX's scale of 1 to 9, not in dB-Hz, so all would fall below the "
                    + "20 dB-Hz mask; they are converted, 6 dB to a step");
            cn0DbHz = 6 * cn0DbHz + 3;
        } else if (known.tooStrong.mostly()) {
            faults.note("signal strengths are too large to be in dB-Hz; they are left out");
            cn0DbHz = Double.NaN;
        }
        double dopplerSign = sign(
                known.dopplerReversed, "Doppler has the wrong sign, by the change of code and phase; it is reversed");
        double phaseSign = sign(
                known.phaseReversed, "carrier phase has the wrong sign, by the change of the code; it is reversed");
        return new Observation(
                o.satellite(),
                o.signal(),
                o.codeM(),
                phaseSign * o.phaseCycles(),
                dopplerSign * o.dopplerHz(),
                cn0DbHz,
                o.lockTimeS(),
                o.halfCycle());
    }

    private double sign(Share reversed, String note) {
        if (!reversed.mostly()) {
            return 1;
        }
        faults.note(note);
        return -1;
    }
}
