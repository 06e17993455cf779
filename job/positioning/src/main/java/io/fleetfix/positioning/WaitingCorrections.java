package io.fleetfix.positioning;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Correction streams that have been given ahead of the observations. Bytes are decoded only when an epoch can give
 * them their week, and what they hold comes out in order of time.
 */
final class WaitingCorrections {

    private static final long MAX_BYTES = 64 << 20;

    /** A stream's tags are not quite in order. One that falls back further shows that the last was wrong. */
    private static final long DISORDER_NS = 600 * GpsTime.NS_PER_S;

    private final BiConsumer<String, String> rejects;
    private final Map<String, Source> sources = new TreeMap<>();
    private final PriorityQueue<Message> messages =
            new PriorityQueue<>(Comparator.comparingLong(Message::gpsNs).thenComparingLong(Message::sequence));
    private SpartnKeys keys = SpartnKeys.NONE;
    private long sequence;
    private long waitingBytes;

    interface Taker {
        void take(String source, long gpsNs, List<Correction> items);
    }

    private record Message(String source, long gpsNs, long sequence, List<Correction> items, long bytes) {}

    WaitingCorrections(BiConsumer<String, String> rejects) {
        this.rejects = rejects;
    }

    /** One that goes on from here by itself. */
    WaitingCorrections copy() {
        WaitingCorrections copy = new WaitingCorrections(rejects);
        sources.forEach((name, source) -> copy.sources.put(name, copy.new Source(source)));
        copy.messages.addAll(messages);
        copy.keys = keys;
        copy.sequence = sequence;
        copy.waitingBytes = waitingBytes;
        return copy;
    }

    void setKeys(SpartnKeys given) {
        keys = given;
    }

    void add(String source, byte[] bytes) {
        if (waitingBytes + bytes.length > MAX_BYTES) {
            throw new IllegalStateException(source + ": more than " + (MAX_BYTES >> 20)
                    + " MB of corrections would wait for their observations; give the two in turn");
        }
        waitingBytes += bytes.length;
        sources.computeIfAbsent(source, Source::new).undecoded.add(bytes.clone());
    }

    void release(long nowGpsNs, Taker taker) {
        sources.values().forEach(source -> source.decode(nowGpsNs));
        long untimedGpsNs = messages.isEmpty() || messages.element().gpsNs() != 0 ? 0 : firstGpsNs(nowGpsNs);
        while (!messages.isEmpty() && messages.element().gpsNs() <= nowGpsNs) {
            Message message = messages.remove();
            waitingBytes -= message.bytes();
            taker.take(message.source(), max(message.gpsNs(), untimedGpsNs), message.items());
        }
    }

    /** A stream of ephemerides alone never tells the time. It arrives with the first message that does. */
    private long firstGpsNs(long nowGpsNs) {
        return messages.stream()
                .mapToLong(Message::gpsNs)
                .filter(gpsNs -> gpsNs != 0)
                .reduce(nowGpsNs, Math::min);
    }

    private final class Source implements StreamDecoder.Listener {

        private final String name;
        private final ServiceDecoder services;
        private final StreamDecoder decoder;
        private final Deque<byte[]> undecoded = new ArrayDeque<>();
        private long gpsNs;
        private long readBytes;

        Source(String name) {
            this.name = name;
            services = new ServiceDecoder(ServiceDecoder.ServiceState.NEW, () -> keys);
            decoder = new StreamDecoder(StreamState.NEW, services, this);
        }

        Source(Source other) {
            name = other.name;
            services = new ServiceDecoder(other.services.state(), () -> keys);
            decoder = new StreamDecoder(other.decoder.state(), services, this);
            undecoded.addAll(other.undecoded);
            gpsNs = other.gpsNs;
            readBytes = other.readBytes;
        }

        void decode(long nowGpsNs) {
            // What has no time of its own, such as an ephemeris, takes the stream's.
            for (byte[] bytes; (bytes = undecoded.poll()) != null; ) {
                waitingBytes -= bytes.length;
                decoder.feedRecorded(bytes, () -> max(nowGpsNs, gpsNs));
            }
        }

        @Override
        public void frame(String type, int length) {
            readBytes += length;
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            reach(epoch.gpsNs());
            if (station.ecefM() != null) {
                hold(name, List.of(station.observed(epoch)));
            }
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            if (corrections.get(0) instanceof SsrCorrection ssr) {
                reach(ssr.gpsNs());
            }
            hold(name, corrections);
        }

        @Override
        public void correctionsSent(String provider, long sentGpsNs, List<Correction> corrections) {
            reach(sentGpsNs);
            hold(ServiceDecoder.sourceName(name, provider), corrections);
        }

        @Override
        public void damaged(byte[] bytes, String reason) {
            rejects.accept(name, reason);
        }

        private void reach(long tagGpsNs) {
            gpsNs = tagGpsNs < gpsNs - DISORDER_NS ? tagGpsNs : max(gpsNs, tagGpsNs);
        }

        private void hold(String source, List<Correction> items) {
            messages.add(new Message(source, gpsNs, sequence++, items, readBytes));
            waitingBytes += readBytes;
            readBytes = 0;
        }
    }
}
