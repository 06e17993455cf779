package io.fleetfix.positioning.testing;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What the decoders of SPARTN, L6 and E6 make of a stream. */
public final class ServiceLog implements StreamDecoder.Listener {
    public final List<Sent> messages = new ArrayList<>();
    public final List<String> complaints = new ArrayList<>();

    /** One message's corrections. */
    public record Sent(String provider, long gpsNs, List<Correction> corrections) {}

    public static ServiceLog of(byte[] stream, long aboutGpsNs) {
        return of(stream, aboutGpsNs, SpartnKeys.NONE, stream.length);
    }

    /** Each piece gets new decoders, which know only the state that the last ones left. */
    public static ServiceLog of(byte[] stream, long aboutGpsNs, SpartnKeys keys, int pieceBytes) {
        ServiceLog log = new ServiceLog();
        StreamState state = StreamState.NEW;
        ServiceDecoder.ServiceState ofServices = ServiceDecoder.ServiceState.NEW;
        for (int at = 0; at < stream.length; at += pieceBytes) {
            ServiceDecoder services = new ServiceDecoder(ofServices, () -> keys);
            StreamDecoder decoder = new StreamDecoder(state, services, log);
            decoder.feed(Arrays.copyOfRange(stream, at, min(stream.length, at + pieceBytes)), aboutGpsNs);
            state = decoder.state();
            ofServices = services.state();
        }
        return log;
    }

    public <C> List<C> all(Class<C> kind) {
        return messages.stream()
                .flatMap(sent -> sent.corrections().stream())
                .filter(kind::isInstance)
                .map(kind::cast)
                .toList();
    }

    /** The first of a kind for this satellite and time. */
    public <C extends Correction.OfSatellite> C one(Class<C> kind, String satellite, long gpsNs) {
        return among(all(kind).stream().filter(item -> item.gpsNs() == gpsNs).toList(), satellite);
    }

    public static <C extends Correction.OfSatellite> C among(List<C> items, String satellite) {
        return items.stream()
                .filter(item -> item.satellite().toString().equals(satellite))
                .findFirst()
                .orElseThrow(() -> new AssertionError("nothing for " + satellite));
    }

    /** Each correction's provider, time of sending, kind, slot and own time, for comparing two logs. */
    public List<String> outline() {
        return messages.stream()
                .flatMap(sent -> sent.corrections().stream()
                        .map(item -> sent.provider() + " " + sent.gpsNs() + " "
                                + (item instanceof Correction.OfSatellite
                                        ? item
                                        : item.getClass().getSimpleName() + item.slot() + " " + item.gpsNs())))
                .toList();
    }

    /** What a vehicle sees at this time of all that had been sent by then, and of these further corrections. */
    public CorrectionView viewAt(long gpsNs, Correction... further) {
        CorrectionStore store = new CorrectionStore(Settings.DEFAULT.with(Settings.LAG.key(), "0"));
        store.add(new Block(0, "", 0, List.of(further)));
        messages.forEach(
                sent -> store.add(new Block(0, sent.provider(), GpsTime.toUnixMs(sent.gpsNs()), sent.corrections())));
        return store.viewAt(GpsTime.toUnixMs(gpsNs));
    }

    @Override
    public void epoch(Station station, Epoch epoch) {}

    @Override
    public void corrections(String provider, List<Correction> corrections) {}

    @Override
    public void correctionsSent(String provider, long sentGpsNs, List<Correction> corrections) {
        messages.add(new Sent(provider, sentGpsNs, corrections));
    }

    @Override
    public void damaged(byte[] bytes, String reason) {
        complaints.add(reason);
    }
}
