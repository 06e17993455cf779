package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Writes a base station's messages: its position as 1005, and its observations as MSM4 (RTCM 10403.3). */
public final class RtcmWriter {
    private static final double M_PER_MS = SPEED_OF_LIGHT_M_PER_S / 1000;
    private static final int MAX_CELLS = 64;

    private RtcmWriter() {}

    /** One second's messages. Each signal needs a code and a phase within 280 m of its satellite's first code. */
    public static byte[] frames(int stationId, Vector3 antennaEcefM, Epoch epoch) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(frame(station(stationId, antennaEcefM)));
        List<List<Observation>> systems = List.copyOf(epoch.observations().stream()
                .collect(Collectors.groupingBy(
                        one -> one.satellite().constellation(), TreeMap::new, Collectors.toList()))
                .values());
        for (int i = 0; i < systems.size(); i++) {
            out.writeBytes(frame(msm4(stationId, epoch.gpsNs(), systems.get(i), i + 1 < systems.size())));
        }
        return out.toByteArray();
    }

    private static BitString station(int stationId, Vector3 ecefM) {
        return new BitString()
                .put(1005, 12)
                .put(stationId, 12) // DF003
                .put(0, 6) // DF021
                .put(0b101, 3) // DF022 to DF024: GPS and Galileo, but no GLONASS
                .put(1, 1) // DF141: a computed station
                .put(Math.round(ecefM.x() * 1e4), 38) // DF025
                .put(0b10, 2) // DF142: one oscillator
                .put(Math.round(ecefM.y() * 1e4), 38) // DF026
                .put(0, 2) // DF364
                .put(Math.round(ecefM.z() * 1e4), 38); // DF027
    }

    private static BitString msm4(int stationId, long gpsNs, List<Observation> observations, boolean more) {
        Constellation system = observations.get(0).satellite().constellation();
        NavigableMap<Integer, NavigableMap<Integer, Observation>> bySatellite = new TreeMap<>();
        NavigableSet<Integer> signals = new TreeSet<>();
        for (Observation one : observations) {
            int place = RtcmObservations.signalPlace(system, one.signal());
            signals.add(place);
            bySatellite
                    .computeIfAbsent(one.satellite().number() - 1, any -> new TreeMap<>())
                    .put(place, one);
        }
        while (bySatellite.size() * signals.size() > MAX_CELLS) {
            bySatellite.pollLastEntry();
        }
        BitString b = new BitString()
                .put(RtcmObservations.firstType(system) + 4, 12)
                .put(stationId, 12)
                .put(Math.floorMod(gpsNs - system.weekLagNs(), WEEK_NS) / NS_PER_MS, 30)
                .put(more ? 1 : 0, 1) // DF393
                .put(0, 10) // DF409, reserved
                .put(1, 2) // DF411: the clock is steered
                .put(0, 6) // DF412, DF417, DF418
                .put(mask(bySatellite.keySet(), 64), 64) // DF394
                .put(mask(signals, 32), 32); // DF395
        List<Observation> cells = new ArrayList<>();
        Map<Satellite, Long> rough = new LinkedHashMap<>();
        for (NavigableMap<Integer, Observation> row : bySatellite.values()) {
            signals.forEach(place -> b.put(row.containsKey(place) ? 1 : 0, 1)); // DF396
            cells.addAll(row.values());
            Observation first = row.firstEntry().getValue();
            rough.put(first.satellite(), Math.round(first.codeM() / M_PER_MS * 1024));
        }
        rough.values().forEach(units -> b.put(units >> 10, 8)); // DF397
        rough.values().forEach(units -> b.put(units, 10)); // DF398
        cells.forEach(one -> b.put(fine(one.codeM(), rough, one, 0x1p24), 15)); // DF400
        cells.forEach(one -> b.put(
                fine(
                        one.phaseCycles() * SPEED_OF_LIGHT_M_PER_S / Signals.frequencyHz(system, one.band(), 0),
                        rough,
                        one,
                        0x1p29),
                22)); // DF401
        cells.forEach(one -> b.put(lockCode(one.lockTimeS()), 4)); // DF402
        cells.forEach(one -> b.put(one.halfCycle() ? 1 : 0, 1)); // DF420
        cells.forEach(one -> b.put(Math.round(one.cn0DbHz()), 6)); // DF403
        return b;
    }

    private static long fine(double rangeM, Map<Satellite, Long> rough, Observation cell, double unitsPerMs) {
        return Math.round((rangeM / M_PER_MS - requireNonNull(rough.get(cell.satellite())) / 1024.0) * unitsPerMs);
    }

    /** Code k stands for at least 2^(k + 4) ms. */
    private static int lockCode(double lockTimeS) {
        return min(15, Long.SIZE - Long.numberOfLeadingZeros((long) (1000 * lockTimeS) >> 5));
    }

    private static long mask(Set<Integer> places, int width) {
        return places.stream().mapToLong(place -> 1L << (width - 1 - place)).sum();
    }

    static byte[] frame(BitString message) {
        byte[] payload = message.bytes();
        ByteBuffer frame = ByteBuffer.allocate(payload.length + 6)
                .put(Framer.RTCM)
                .putShort((short) payload.length)
                .put(payload);
        int crc = Checksums.crc24q(frame.array(), 0, frame.position());
        return frame.put((byte) (crc >> 16)).putShort((short) crc).array();
    }
}
