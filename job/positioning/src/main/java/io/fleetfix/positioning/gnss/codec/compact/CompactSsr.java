package io.fleetfix.positioning.gnss.codec.compact;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import io.fleetfix.positioning.gnss.regional.NetworkCorrections;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The messages of one subframe. They have no lengths, so each can be found only by reading the one before it with the
 * right mask.
 *
 * <p>The stream's IOD SSR counts masks, and changes whenever a satellite rises. The corrections get the facility as
 * their issue instead, because only a change of facility starts a new solution.
 */
public final class CompactSsr {
    static final int CLOCK = 3;
    static final int ACCURACY = 7;

    private static final int MESSAGE_NUMBER = 4073;
    private static final int MASK = 1;
    private static final int ORBIT = 2;
    private static final int CODE_BIAS = 4;
    private static final int PHASE_BIAS = 5;
    private static final int BOTH_BIASES = 6;
    private static final int SLANT_POLYNOMIAL = 8;
    private static final int GRIDDED = 9;
    private static final int SERVICE_INFORMATION = 10;
    private static final int ORBIT_AND_CLOCK = 11;
    private static final int ATMOSPHERE = 12;

    private static final long HOUR_NS = 3600 * NS_PER_S;

    /** Masks and orbits come every 30 s. */
    private static final long CYCLE_NS = 30 * NS_PER_S;

    private static final long MASK_VALID_NS = 4 * CYCLE_NS;

    private final ExtraFormats.Context context;
    private final L6Service service;
    private final CompactBiases biases;
    private final CompactAtmosphere atmosphere = new CompactAtmosphere();
    private final Map<Integer, Long> orbitGpsNs = new TreeMap<>();
    private final List<Correction> found = new ArrayList<>();

    /** CLAS sends the first clocks of a cycle ahead of their orbits. */
    private final List<SsrClock> earlyClocks = new ArrayList<>();

    private Mask mask;
    private int prn;
    private long gpsNs;

    /** A mask, with the facility and the IOD SSR of the messages that follow it. Its time is 0 if there is none. */
    public record Mask(long gpsNs, int facility, int issue, List<MaskEntry> entries) {
        static final Mask NONE = new Mask(0, 0, 0, List.of());
    }

    /** When the orbits of a network were last sent. Network 0 is the whole service. */
    public record OrbitTime(int network, long gpsNs) {}

    /**
     * One service between two subframes.
     *
     * @param prn with the time, that of the newest message that was used
     * @param biases the last of each network
     */
    public record CompactState(
            L6Service service,
            Mask mask,
            int prn,
            long gpsNs,
            List<OrbitTime> orbits,
            List<NetworkCorrections> biases) {
        static CompactState first(L6Service service) {
            return new CompactState(service, Mask.NONE, 0, 0, List.of(), List.of());
        }
    }

    CompactSsr(CompactState state, ExtraFormats.Context context) {
        this.context = context;
        service = state.service();
        mask = state.mask();
        prn = state.prn();
        gpsNs = state.gpsNs();
        state.orbits().forEach(last -> orbitGpsNs.put(last.network(), last.gpsNs()));
        biases = new CompactBiases(service, state.biases());
    }

    CompactState state() {
        List<OrbitTime> orbits = new ArrayList<>();
        orbitGpsNs.forEach((network, lastGpsNs) -> orbits.add(new OrbitTime(network, lastGpsNs)));
        return new CompactState(service, mask, prn, gpsNs, orbits, biases.state());
    }

    /** An alert voids what its satellite has sent. Other satellites may go on. */
    void alert(int fromPrn) {
        if (fromPrn == prn && mask.gpsNs() != 0) {
            mask = Mask.NONE;
            context.corrections(service.provider(), gpsNs, List.of(new SsrWithdrawal(null, gpsNs)));
            context.warning(service.provider() + " has raised its alert flag, so its corrections are not used");
        }
    }

    /**
     * Throws if a whole subframe makes no sense, and then passes nothing on.
     *
     * @param doneBits messages that end by here were passed on when their frame came
     */
    void read(L6Decoder.Subframe subframe, boolean whole, int doneBits) {
        Bits b = Bits.first(subframe.frames() * L6Frame.DATA_BITS, subframe.data());
        int length = b.remaining();
        boolean followed = true;
        try {
            while (followed && b.remaining() >= 16 && isMessage(b.count(12))) {
                int before = found.size();
                followed = message(b, subframe);
                if (length - b.remaining() <= doneBits) {
                    found.subList(before, found.size()).clear();
                }
            }
        } catch (Bits.EndOfBits runsOn) {
            if (whole) {
                throw runsOn;
            }
        }
        if (!found.isEmpty()) {
            prn = subframe.prn();
            context.corrections(
                    service.provider(), gpsNs + service.sentAfterEpochNs(subframe.frames()), List.copyOf(found));
        }
    }

    /** After the last message come zeros. Anything else shows that frames of two subframes were joined. */
    private static boolean isMessage(int number) {
        Require.that(number == MESSAGE_NUMBER || number == 0, "its subframe is not a sequence of Compact SSR messages");
        return number != 0;
    }

    /** Reads one message, and says whether the next can be found. Nothing changes unless all its bits are there. */
    private boolean message(Bits b, L6Decoder.Subframe subframe) {
        int subtype = b.count(4);
        if (subtype == MASK) {
            return mask(b, subframe.facility());
        }
        if (subtype == SERVICE_INFORMATION) {
            b.skip(4).skip(40 * (b.count(2) + 1));
            return true;
        }
        long atGpsNs = GpsTime.nearest(b.count(12) * NS_PER_S, HOUR_NS, mask.gpsNs());
        int intervalCode = b.count(4);
        if (b.skip(1).count(4) != mask.issue()
                || subframe.facility() != mask.facility()
                || mask.gpsNs() == 0
                || abs(atGpsNs - mask.gpsNs()) > MASK_VALID_NS) {
            return false;
        }
        SsrHeader header = SsrHeader.ofIntervalCode(atGpsNs, intervalCode, mask.facility());
        switch (subtype) {
            case ORBIT, CLOCK -> orbitsAndClocks(b, header, subtype == ORBIT, subtype == CLOCK, false);
            case ORBIT_AND_CLOCK -> orbitsAndClocks(b, header, b.flag(), b.flag(), b.flag());
            case CODE_BIAS, PHASE_BIAS -> biases(b, header, subtype == CODE_BIAS, subtype == PHASE_BIAS, false);
            case BOTH_BIASES -> biases(b, header, b.flag(), b.flag(), b.flag());
            case ACCURACY -> accuracies(b, header);
            case SLANT_POLYNOMIAL -> atmosphere.polynomials(b, mask.entries());
            case GRIDDED -> found.add(atmosphere.gridded(b, mask.entries(), atGpsNs));
            case ATMOSPHERE -> found.add(CompactAtmosphere.combined(b, mask.entries(), atGpsNs));
            default -> {
                return false;
            }
        }
        // A network's biases keep the time of their cycle, in whichever subframe they come.
        gpsNs = max(gpsNs, atGpsNs);
        return true;
    }

    private boolean mask(Bits b, int facility) {
        long timeOfWeekNs = b.count(20) * NS_PER_S;
        Require.that(timeOfWeekNs < WEEK_NS, "its time is out of range");
        int issue = b.skip(5).count(4);
        List<MaskEntry> entries = new ArrayList<>();
        for (int left = b.count(4); left > 0; left--) {
            entries.addAll(MaskEntry.readSystem(b, b.count(4)));
        }
        long atGpsNs = context.gpsNsOfWeek(timeOfWeekNs);
        boolean another = gpsNs != 0 && facility != mask.facility();
        // Two satellites may relay different facilities. The one in use stays while it keeps up.
        if (atGpsNs == 0 || (another && atGpsNs <= gpsNs && gpsNs - atGpsNs < MASK_VALID_NS)) {
            return false;
        }
        if (another) {
            found.add(new SsrWithdrawal(null, atGpsNs - 1));
            orbitGpsNs.clear();
            biases.forget();
        }
        mask = new Mask(atGpsNs, facility, issue, entries);
        gpsNs = atGpsNs;
        return true;
    }

    private void orbitsAndClocks(Bits b, SsrHeader header, boolean hasOrbits, boolean hasClocks, boolean regional) {
        int network = regional ? b.count(5) : 0;
        List<SsrOrbit> orbits = new ArrayList<>();
        List<SsrClock> clocks = new ArrayList<>();
        List<SsrWithdrawal> lacking = new ArrayList<>();
        for (MaskEntry entry : regional ? MaskEntry.chosen(b, mask.entries()) : mask.entries()) {
            SsrOrbit orbit = hasOrbits ? entry.readOrbit(b, header, 15, 0.0016, 13, 0.0064) : null;
            double clockM = hasClocks ? MaskEntry.value(b, 15, 0.0016) : 0;
            if (entry.satellite() == null) {
                continue;
            }
            if (orbit != null) {
                orbits.add(orbit);
            }
            if (Double.isNaN(clockM) || (hasOrbits && orbit == null)) {
                lacking.add(new SsrWithdrawal(entry.satellite(), header.gpsNs()));
            } else if (hasClocks) {
                clocks.add(new SsrClock(entry.satellite(), header, clockM, 0, 0));
            }
        }
        if (hasOrbits) {
            orbitGpsNs.put(network, header.gpsNs());
        }
        if (hasOrbits && !regional) {
            earlyClocks.stream()
                    .filter(clock -> clock.gpsNs() == header.gpsNs())
                    .forEach(clocks::add);
            earlyClocks.clear();
        }
        // A clock names no ephemeris. If this cycle's orbits were lost, it may be for another than the last ones.
        if (header.gpsNs() - orbitGpsNs.getOrDefault(network, 0L) >= CYCLE_NS) {
            earlyClocks.addAll(regional ? List.of() : clocks);
            clocks.clear();
        }
        if (regional) {
            found.add(new NetworkCorrections(network, header.gpsNs(), orbits, clocks, List.of(), List.of()));
        } else {
            found.addAll(orbits);
            found.addAll(clocks);
            found.addAll(lacking);
        }
    }

    private void biases(Bits b, SsrHeader header, boolean hasCodes, boolean hasPhases, boolean regional) {
        int network = regional ? b.count(5) : 0;
        List<MaskEntry> entries = regional ? MaskEntry.chosen(b, mask.entries()) : mask.entries();
        found.addAll(biases.read(b, header, network, entries, hasCodes, hasPhases));
    }

    private void accuracies(Bits b, SsrHeader header) {
        List<SsrAccuracy> accuracies = new ArrayList<>();
        for (MaskEntry entry : mask.entries()) {
            int code = b.count(6);
            if (entry.satellite() != null) {
                accuracies.add(SsrAccuracy.ofCode(entry.satellite(), header, code));
            }
        }
        found.addAll(accuracies);
    }
}
