package io.fleetfix.positioning.gnss.codec.spartn;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.GridArea;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns clear SPARTN frames into corrections. SPARTN says for how long each value has been continuous, where RTCM
 * counts the breaks. So this remembers when it last heard of each satellite.
 */
public final class SpartnDecoder {
    public static final String PROVIDER = "spartn";

    /** Another solution is followed once the one in use has been silent for longer than two clock updates. */
    private static final long SILENT_NS = 12 * NS_PER_S;

    /** Areas are sent every 30 s, and hardly ever change. */
    private static final long REPEAT_AREAS_NS = 600 * NS_PER_S;

    /** Update numbers come round again, so one is believed only this long. */
    private static final int LONGEST_UPDATE_S = 120;

    private static final int COUNTER_STATES = 1 << 16;

    private final Map<Satellite, SatelliteHistory> histories = new TreeMap<>();
    private int solution;
    private long gpsNs;
    private @Nullable AtmosphereGrid grid;

    /**
     * When a satellite was last in a message, and last had an orbit.
     *
     * @param orbitUpdate the provider's update that the orbit came with; -1 before the first
     * @param breaks counts the discontinuities of its phase biases
     * @param phases the last that were passed on
     */
    public record SatelliteHistory(
            Satellite satellite,
            long gpsNs,
            long orbitGpsNs,
            int orbitUpdate,
            double yawRad,
            int breaks,
            @Nullable PhaseBiases phases) {}

    /**
     * A stream between two frames.
     *
     * @param gpsNs the time of the last frame of the solution that is followed; 0 before the first */
    public record SpartnState(
            int solution, long gpsNs, @Nullable AtmosphereGrid grid, List<SatelliteHistory> histories) {
        public static final SpartnState NEW = new SpartnState(0, 0, null, List.of());
    }

    public SpartnDecoder(SpartnState state) {
        solution = state.solution();
        gpsNs = state.gpsNs();
        grid = state.grid();
        state.histories().forEach(history -> histories.put(history.satellite(), history));
    }

    public SpartnState state() {
        return new SpartnState(solution, gpsNs, grid, List.copyOf(histories.values()));
    }

    /** Takes a frame from a {@link SpartnLink}. */
    public void frame(SpartnFrame frame, ExtraFormats.Context context) {
        SpartnMessage message = SpartnMessage.of(frame);
        long atGpsNs = frame.gpsNs();
        List<Correction> found = new ArrayList<>();
        if (gpsNs != 0 && frame.solution() != solution) {
            if (abs(atGpsNs - gpsNs) < SILENT_NS) {
                return;
            }
            found.add(new SsrWithdrawal(null, atGpsNs - 1));
            histories.clear();
            grid = null;
        }
        solution = frame.solution();
        gpsNs = atGpsNs;
        if (message instanceof SpartnMessage.Satellites sent) {
            sent.satellites().forEach(satellite -> satellite(satellite, SpartnMessage.update(frame), found));
        } else if (message instanceof SpartnMessage.Delays sent) {
            found.addAll(sent.areas());
        } else if (message instanceof SpartnMessage.Areas sent) {
            areas(sent, found);
        }
        if (!found.isEmpty()) {
            context.corrections(PROVIDER, gpsNs, found);
        }
    }

    /** A region's areas take several messages, so each adds to those of its issue. */
    private void areas(SpartnMessage.Areas sent, List<Correction> found) {
        AtmosphereGrid before = grid != null && grid.issue() == sent.issue() ? grid : null;
        Map<Integer, GridArea> areas = new TreeMap<>();
        boolean news = before == null || abs(gpsNs - before.gpsNs()) >= REPEAT_AREAS_NS;
        if (before != null) {
            before.areas().forEach(area -> areas.put(area.id(), area));
        }
        for (GridArea area : sent.areas()) {
            GridArea last = areas.put(area.id(), area);
            news |= last == null
                    || !Arrays.equals(last.latDeg(), area.latDeg())
                    || !Arrays.equals(last.lonDeg(), area.lonDeg());
        }
        if (news) {
            grid = new AtmosphereGrid(sent.issue(), gpsNs, List.copyOf(areas.values()));
            found.add(grid);
        }
    }

    private void satellite(SpartnSatellite sent, int update, List<Correction> found) {
        Satellite satellite = sent.satellite();
        SatelliteHistory last =
                histories.getOrDefault(satellite, new SatelliteHistory(satellite, 0, 0, -1, 0, 0, null));
        if (!sent.usable()) {
            found.add(new SsrWithdrawal(satellite, gpsNs));
            return;
        }
        long orbitGpsNs = sent.orbit() == null ? last.orbitGpsNs() : gpsNs;
        int orbitUpdate = sent.orbit() == null ? last.orbitUpdate() : update;
        double yawRad = sent.orbit() == null ? last.yawRad() : sent.yawRad();
        if (sent.orbit() != null) {
            found.add(sent.orbit());
        }
        SpartnSatellite.Clock clock = sent.clock();
        // A clock names no ephemeris. It fits the last orbit unless a change of ephemeris may have been missed.
        boolean sameUpdate = update == orbitUpdate && isCovered(orbitGpsNs, LONGEST_UPDATE_S);
        if (clock != null && (sameUpdate || isCovered(orbitGpsNs, clock.issueContinuityS()))) {
            found.add(clock.correction());
            found.add(new SsrAccuracy(satellite, clock.correction().header(), clock.sigmaM()));
        }

        int breaks = (last.breaks() + 1) % COUNTER_STATES;
        boolean continuous = isCovered(last.gpsNs(), sent.continuityS());
        PhaseBiases phases = continuous ? last.phases() : null;
        List<PhaseBiases.PhaseBias> biases = new ArrayList<>();
        if (sent.biases() != null) {
            found.add(CodeBiases.streamed(satellite, gpsNs, sent.biases().codes()));
            for (SpartnSatellite.Phase phase : sent.biases().phases()) {
                PhaseBiases.PhaseBias before = phases != null && isCovered(phases.gpsNs(), phase.continuityS())
                        ? phases.of(phase.signal())
                        : null;
                biases.add(new PhaseBiases.PhaseBias(
                        phase.signal(),
                        phase.valueM(),
                        phase.integer(),
                        before == null ? breaks : before.discontinuity()));
            }
        }
        // After a break the last biases no longer fit, so they are taken back even if no new ones have come.
        boolean renewed = sent.biases() != null || (!continuous && last.phases() != null);
        if (renewed) {
            PhaseBiases next =
                    PhaseBiases.streamed(satellite, SpartnSatellite.slowHeader(gpsNs, solution), yawRad, biases);
            found.add(next);
            phases = biases.isEmpty() ? null : next;
        }
        histories.put(
                satellite,
                new SatelliteHistory(
                        satellite, gpsNs, orbitGpsNs, orbitUpdate, yawRad, renewed ? breaks : last.breaks(), phases));
    }

    /** Whether a continuity of this many seconds reaches back to that time. */
    private boolean isCovered(long sinceGpsNs, int continuityS) {
        return sinceGpsNs <= gpsNs && gpsNs - sinceGpsNs <= continuityS * NS_PER_S;
    }
}
