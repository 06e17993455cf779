package io.fleetfix.positioning.gnss.codec.has;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.compact.MaskEntry;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One message of type 1. Its orbits are added to the broadcast ones, against RTCM's sign; the rest agrees with RTCM.
 *
 * <p>The stream ties clocks to orbits by a set number, which changes with any satellite's ephemeris. That starts no new
 * solution, so the corrections all get one issue, and are tied by their times as RTCM's are.
 */
public final class HasMessage {
    private static final long HOUR_NS = 3600 * NS_PER_S;

    /** A page is received after the last epoch that the receiver has reported, by up to its interval. */
    private static final long EPOCH_SLACK_NS = 60 * NS_PER_S;

    private static final int[] VALIDITY_S = {5, 10, 15, 20, 30, 60, 90, 120, 180, 240, 300, 600, 900, 1800, 3600};

    /** HAS states how long a correction is valid, and renews it about six times in that span. */
    private static final int UPDATES_PER_VALIDITY = 6;

    private static final int MAX_MASKS = 4;

    /** Mask and set numbers come round again, so they are believed only this long. */
    private static final long MASK_VALID_NS = 300 * NS_PER_S;

    private static final double CLOCK_UNIT_M = 0.0025;
    private static final int NOT_AVAILABLE = -4096;
    private static final int SHALL_NOT_BE_USED = 4095;

    private final Bits b;
    private final long receivedGpsNs;
    private final List<HasMask> masks;
    private final List<Correction> found = new ArrayList<>();
    private int orbitSet;
    private long orbitGpsNs;
    private long clockGpsNs;
    private long gpsNs;

    /**
     * A mask, and when it was last sent.
     *
     * @param systems their GNSS ids, in order */
    public record HasMask(int id, long gpsNs, List<Integer> systems, List<MaskEntry> entries) {}

    /**
     * What earlier messages leave for later ones.
     *
     * @param orbitSet the mask and set numbers of the newest orbits; -1 if there are none
     */
    public record HasContext(List<HasMask> masks, int orbitSet, long orbitGpsNs, long clockGpsNs) {
        static final HasContext NONE = new HasContext(List.of(), -1, 0, 0);
    }

    HasMessage(Bits b, HasContext known, long receivedGpsNs) {
        this.b = b;
        this.receivedGpsNs = receivedGpsNs;
        masks = new ArrayList<>(known.masks());
        orbitSet = known.orbitSet();
        orbitGpsNs = known.orbitGpsNs();
        clockGpsNs = known.clockGpsNs();
    }

    HasContext known() {
        return new HasContext(List.copyOf(masks), orbitSet, orbitGpsNs, clockGpsNs);
    }

    List<Correction> read() {
        long timeOfHourNs = b.count(12) * NS_PER_S;
        Require.that(timeOfHourNs < HOUR_NS, "its time is out of range");
        gpsNs = GpsTime.nearest(timeOfHourNs, HOUR_NS, receivedGpsNs + EPOCH_SLACK_NS - HOUR_NS / 2);
        boolean hasMask = b.flag();
        boolean hasOrbits = b.flag();
        boolean hasClocks = b.flag();
        boolean hasSomeClocks = b.flag();
        boolean hasCodeBiases = b.flag();
        boolean hasPhaseBiases = b.flag();
        int maskId = b.skip(4).count(5);
        int set = maskId << 5 | b.count(5);

        masks.removeIf(old -> abs(gpsNs - old.gpsNs()) > MASK_VALID_NS || (hasMask && old.id() == maskId));
        if (hasMask) {
            masks.add(0, mask(maskId));
            masks.subList(min(masks.size(), MAX_MASKS), masks.size()).clear();
        }
        HasMask mask =
                masks.stream().filter(one -> one.id() == maskId).findFirst().orElse(null);
        if (mask == null) {
            return List.of();
        }
        if (hasOrbits) {
            orbits(mask, set);
        }
        if (hasClocks) {
            allClocks(mask, set);
        }
        if (hasSomeClocks) {
            someClocks(mask, set);
        }
        if (hasCodeBiases) {
            biases(mask, false);
        }
        if (hasPhaseBiases) {
            biases(mask, true);
        }
        return found;
    }

    private HasMask mask(int id) {
        List<Integer> systems = new ArrayList<>();
        List<MaskEntry> entries = new ArrayList<>();
        for (int left = b.count(4); left > 0; left--) {
            int gnssId = b.count(4);
            systems.add(gnssId);
            List<MaskEntry> ofSystem = MaskEntry.readSystem(b, gnssId);
            // Only LNAV and I/NAV are defined. Corrections to any other navigation message are passed over.
            boolean usual = b.count(3) == 0;
            ofSystem.forEach(entry -> entries.add(usual ? entry : new MaskEntry(gnssId, null, entry.signals())));
        }
        b.skip(6);
        return new HasMask(id, gpsNs, systems, entries);
    }

    private SsrHeader header(long atGpsNs) {
        int code = b.count(4);
        Require.that(code < VALIDITY_S.length, "its validity is out of range");
        return new SsrHeader(atGpsNs, max(1, VALIDITY_S[code] / UPDATES_PER_VALIDITY), 0);
    }

    private void orbits(HasMask mask, int set) {
        // Orbits take long to send. Clocks of the last set may have overtaken them, and must not be tied to them.
        boolean overtaken = set != orbitSet && clockGpsNs >= gpsNs && clockGpsNs - gpsNs < MASK_VALID_NS;
        boolean outdated = gpsNs < orbitGpsNs && orbitGpsNs - gpsNs < MASK_VALID_NS;
        SsrHeader header = header(overtaken ? clockGpsNs + 1 : gpsNs);
        for (MaskEntry entry : mask.entries()) {
            SsrOrbit orbit = entry.readOrbit(b, header, 13, -0.0025, 12, -0.008);
            if (orbit != null && !outdated) {
                found.add(orbit);
            }
        }
        if (!outdated) {
            orbitSet = set;
            orbitGpsNs = header.gpsNs();
        }
    }

    private void allClocks(HasMask mask, int set) {
        SsrHeader header = header(gpsNs);
        Map<Integer, Integer> multipliers = new HashMap<>();
        mask.systems().forEach(gnssId -> multipliers.put(gnssId, b.count(2) + 1));
        mask.entries().forEach(entry -> clock(entry, header, requireNonNull(multipliers.get(entry.gnssId())), set));
    }

    private void someClocks(HasMask mask, int set) {
        SsrHeader header = header(gpsNs);
        for (int left = b.count(4); left > 0; left--) {
            int gnssId = b.count(4);
            int multiplier = b.count(2) + 1;
            List<MaskEntry> ofSystem = mask.entries().stream()
                    .filter(entry -> entry.gnssId() == gnssId)
                    .toList();
            MaskEntry.chosen(b, ofSystem).forEach(entry -> clock(entry, header, multiplier, set));
        }
    }

    private void clock(MaskEntry entry, SsrHeader header, int multiplier, int set) {
        long count = b.signed(13);
        if (entry.satellite() == null || count == NOT_AVAILABLE) {
            return;
        }
        if (count == SHALL_NOT_BE_USED) {
            found.add(new SsrWithdrawal(entry.satellite(), gpsNs));
        } else if (set == orbitSet && gpsNs >= orbitGpsNs) {
            found.add(new SsrClock(entry.satellite(), header, count * multiplier * CLOCK_UNIT_M, 0, 0));
            clockGpsNs = gpsNs;
        }
    }

    private void biases(HasMask mask, boolean ofPhase) {
        SsrHeader header = header(gpsNs);
        for (MaskEntry entry : mask.entries()) {
            Satellite satellite = entry.satellite();
            List<CodeBiases.Bias> codes = new ArrayList<>();
            List<PhaseBiases.PhaseBias> phases = new ArrayList<>();
            for (String signal : entry.signals()) {
                double value = MaskEntry.value(b, 11, ofPhase ? 0.01 : 0.02);
                int discontinuity = ofPhase ? b.count(2) : 0;
                if (satellite == null || signal.isEmpty() || Double.isNaN(value)) {
                    continue;
                }
                if (ofPhase) {
                    // These are in cycles. The service does not yet send them, so nothing shows that they give
                    // integers.
                    double valueM = value * MaskEntry.wavelengthM(satellite, signal);
                    phases.add(new PhaseBiases.PhaseBias(signal, valueM, false, discontinuity));
                } else {
                    codes.add(new CodeBiases.Bias(signal, value));
                }
            }
            if (satellite != null && !codes.isEmpty()) {
                found.add(CodeBiases.streamed(satellite, gpsNs, codes));
            }
            if (satellite != null && !phases.isEmpty()) {
                found.add(PhaseBiases.streamed(satellite, header, Double.NaN, phases));
            }
        }
    }
}
