package io.fleetfix.service.relay;

import io.fleetfix.positioning.estimation.base.CarrierBase;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Stands in for a base, for the rovers that none reaches. Rovers that are near each other share a station. Not thread-safe. */
public final class VirtualStations {
    /** A service's atmosphere holds for the station's place, so a rover starts near one and leaves it before it is far. */
    private static final double JOIN_M = 3000;

    private static final double LEAVE_M = 10_000;

    /** Each costs about a millisecond a second. */
    private static final int MAX_STATIONS = 300;

    private final Map<String, Helmert> frames;
    private final Relay relay;
    private Map<Relay.Rover, Station> stations = new HashMap<>();

    private record Station(int id, CarrierBase base) {
        double distanceM(Vector3 placeEcefM) {
            return base.placeEcefM().minus(placeEcefM).norm();
        }
    }

    /** The frames lead from each source's reference frame into that of the output. */
    public VirtualStations(Relay relay, Map<String, Helmert> frames) {
        this.relay = relay;
        this.frames = frames;
    }

    /** Sends one second's observations. A station that the corrections do not cover sends nothing. */
    public void serve(Function<CarrierBase, Epoch> observe) {
        Map<Relay.Rover, Station> next = new HashMap<>();
        Set<Station> open = new LinkedHashSet<>(stations.values());
        Map<Station, byte[]> sent = new HashMap<>();
        for (Relay.Rover rover : relay.roversWithoutBase()) {
            Vector3 placeEcefM = rover.placeEcefM();
            Station station = placeEcefM == null ? null : choose(stations.get(rover), placeEcefM, open);
            if (station != null) {
                next.put(rover, station);
                byte[] bytes = sent.computeIfAbsent(station, one -> frames(one, observe.apply(one.base())));
                if (bytes.length > 0) {
                    rover.send(bytes);
                }
            }
        }
        stations = next;
    }

    private @Nullable Station choose(@Nullable Station last, Vector3 placeEcefM, Set<Station> open) {
        if (last != null && last.distanceM(placeEcefM) < LEAVE_M) {
            return last;
        }
        Station near = open.stream()
                .filter(one -> one.distanceM(placeEcefM) < JOIN_M)
                .findFirst()
                .orElse(null);
        if (near == null && open.size() < MAX_STATIONS) {
            near = new Station(relay.nextStationId(), new CarrierBase(placeEcefM, frames));
            open.add(near);
        }
        return near;
    }

    private static byte[] frames(Station station, Epoch epoch) {
        return epoch.observations().isEmpty()
                ? new byte[0]
                : RtcmWriter.frames(station.id(), station.base().placeEcefM(), epoch);
    }
}
