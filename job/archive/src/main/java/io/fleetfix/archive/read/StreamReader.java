package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.SensorSample;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.join.input.Payload;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a log of UBX, RTCM 3, SPARTN or L6 bytes with the decoder that the job uses. */
final class StreamReader implements ItemReader, StreamDecoder.Listener {
    /** Ephemerides that come before any message with a time wait for one, up to this many. */
    private static final int MAX_UNTIMED = 1000;

    private static final long BATCH_NS = 500 * GpsTime.NS_PER_MS;
    private static final int MAX_BATCH = 1000;
    private static final long MAX_WAIT_NS = 2 * GpsTime.NS_PER_S;

    private final InputStream in;
    private final Faults faults;
    private final Map<String, Long> messages;
    private final Map<Satellite, Integer> glonassChannels;
    private final StreamDecoder decoder;
    private final Deque<Item> ready = new ArrayDeque<>();
    private final List<Correction> untimed = new ArrayList<>();
    private final List<SensorSample> sensors = new ArrayList<>();
    private final List<WheelSample> wheels = new ArrayList<>();
    private final long dateGpsNs;
    private long gpsNs;
    private long lastSampleGpsNs;
    private long offset;
    private long frameOffset;
    private boolean inDamage;
    private boolean pagesOnly;
    private boolean hasEpochs;
    private boolean ended;

    StreamReader(
            InputStream in,
            Faults faults,
            Map<String, Long> messages,
            Map<Satellite, Integer> glonassChannels,
            Supplier<SpartnKeys> keys,
            long dateGpsNs) {
        decoder = new StreamDecoder(StreamState.NEW, new ServiceDecoder(ServiceDecoder.ServiceState.NEW, keys), this);
        this.glonassChannels = glonassChannels;
        this.in = in;
        this.faults = faults;
        this.messages = messages;
        this.dateGpsNs = dateGpsNs;
    }

    static boolean holdsFrames(byte[] head) {
        return typesIn(head).stream().anyMatch(type -> !type.equals("NMEA"));
    }

    /** A log of navigation pages alone has no epoch to date them by, so they take the date of the run. */
    StreamReader startingWith(byte[] head) {
        Set<String> types = typesIn(head);
        pagesOnly = types.stream().noneMatch(type -> type.startsWith("UBX RXM-RAW") || type.startsWith("RTCM"));
        if (pagesOnly) {
            decoder.assumeTime(dateGpsNs);
        }
        return this;
    }

    private static Set<String> typesIn(byte[] head) {
        Map<String, Long> messages = new TreeMap<>();
        new StreamReader(InputStream.nullInputStream(), new Faults(), messages, Map.of(), () -> SpartnKeys.NONE, 0)
                .decoder.feed(head, 0);
        return messages.keySet();
    }

    @Override
    public @Nullable Item next() throws IOException {
        while (ready.isEmpty() && !ended) {
            byte[] piece = in.readNBytes(1 << 12);
            // Following the stream's own time keeps a long log, and GLONASS's time of day, on the right date.
            decoder.feed(piece, gpsNs != 0 ? gpsNs : dateGpsNs);
            ended = piece.length == 0;
            if (ended) {
                decoder.finish();
                releaseSensors();
                if (lastSampleGpsNs != 0) {
                    // Else the last epoch could wait for its samples beyond the end of the run.
                    ready.add(Item.ofSensors(gpsNs, new Payload.Imu(List.of())));
                }
                releaseByValidity();
            }
        }
        return ready.poll();
    }

    @Override
    public void frame(String type, int length) {
        messages.merge(type, 1L, Long::sum);
        frameOffset = offset;
        offset += length;
        inDamage = false;
    }

    @Override
    public void epoch(Station station, Epoch epoch) {
        releaseSensors();
        hasEpochs = true;
        timed(epoch.gpsNs());
        ready.add(Item.of(epoch, station));
    }

    /**
     * A receiver sends up to a hundred of these a second. They are passed on in fewer batches, except those that the
     * last epoch may be waiting for: it must be solved with no more of them than it would have been live.
     */
    @Override
    public void sensors(List<SensorSample> samples) {
        for (SensorSample sample : samples) {
            if (sensors.size() == MAX_BATCH
                    || (!sensors.isEmpty() && sample.gpsNs() - sensors.get(0).gpsNs() > BATCH_NS)) {
                releaseSensors();
            }
            sensors.add(sample);
        }
        if (mayBeAwaited(lastSampleGpsNs)) {
            releaseSensors();
        }
        lastSampleGpsNs = samples.get(samples.size() - 1).gpsNs();
    }

    @Override
    public void wheel(WheelSample sample) {
        if (wheels.size() == MAX_BATCH) {
            releaseSensors();
        }
        wheels.add(sample);
    }

    @Override
    public void warning(String text) {
        faults.note(text);
    }

    @Override
    public int glonassChannel(Satellite satellite) {
        Integer channel = glonassChannels.get(satellite);
        return channel != null ? channel : StreamDecoder.Listener.super.glonassChannel(satellite);
    }

    @Override
    public void corrections(String provider, List<Correction> corrections) {
        if (corrections.get(0) instanceof SsrCorrection ssr) {
            timed(ssr.gpsNs());
        }
        if (gpsNs != 0) {
            // Biases and ionosphere may be dated well before they were sent, so they take the stream's time.
            ready.add(Item.at(gpsNs, provider, corrections));
        } else if (!provider.isEmpty()) {
            ready.add(Item.of(provider, corrections));
        } else {
            untimed.addAll(corrections);
            if (pagesOnly && corrections.get(0) instanceof KeplerEphemeris ephemeris) {
                // GLONASS gives only a time of day, so the assumed time must keep up with the log.
                decoder.assumeTime(ephemeris.gpsNs());
            }
            if (untimed.size() >= MAX_UNTIMED) {
                releaseByValidity();
            }
        }
    }

    @Override
    public void correctionsSent(String provider, long sentGpsNs, List<Correction> corrections) {
        if (!hasEpochs) {
            timed(sentGpsNs);
        }
        ready.add(Item.at(sentGpsNs, provider, corrections));
    }

    /** One stretch of damage counts once, however many reads it spans. */
    @Override
    public void damaged(byte[] bytes, String reason) {
        boolean framed = Stream.of("UBX", "RTCM", "SPARTN", "L6").anyMatch(reason::startsWith);
        if (!inDamage) {
            faults.add("byte " + (framed ? frameOffset : offset), reason);
        }
        inDamage = !framed;
        offset += framed ? 0 : bytes.length;
    }

    private void timed(long nowGpsNs) {
        gpsNs = nowGpsNs;
        if (!untimed.isEmpty()) {
            ready.add(Item.at(gpsNs, "", untimed));
            untimed.clear();
        }
    }

    /** An epoch far ahead of the samples may have a wrong tag, which they must not take on. */
    private boolean mayBeAwaited(long sampleGpsNs) {
        return sampleGpsNs < gpsNs && gpsNs - sampleGpsNs <= MAX_WAIT_NS;
    }

    private void releaseSensors() {
        if (!sensors.isEmpty() || !wheels.isEmpty()) {
            long firstGpsNs = sensors.isEmpty() ? gpsNs : sensors.get(0).gpsNs();
            ready.add(Item.ofSensors(mayBeAwaited(firstGpsNs) ? gpsNs : firstGpsNs, Payload.Imu.of(sensors, wheels)));
            sensors.clear();
            wheels.clear();
        }
    }

    private void releaseByValidity() {
        untimed.sort(Comparator.comparingLong(Correction::validFromGpsNs));
        untimed.forEach(correction -> ready.add(Item.of("", List.of(correction))));
        untimed.clear();
    }
}
