package io.fleetfix.service.relay;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.service.testing.BaseFrames.frames;
import static io.fleetfix.service.testing.BaseFrames.place;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.RtcmRelay;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.testing.BaseFrames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayTest {
    private static final int POSITION_BYTES = 25;

    private int second;
    private Set<String> misplaced = Set.of();
    private final Relay relay = new Relay(50_000, () -> 1000L * second);
    private final Receiver car = new Receiver(BaseFrames.GPS_NS);

    private static final class Receiver implements Relay.Rover, StreamDecoder.Listener {
        final List<Station> stations = new ArrayList<>();
        final List<Epoch> epochs = new ArrayList<>();
        final List<String> complaints = new ArrayList<>();
        final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, this);
        final long nowGpsNs;
        Geodetic place = place(0, 0);

        Receiver(long nowGpsNs) {
            this.nowGpsNs = nowGpsNs;
        }

        @Override
        public Vector3 placeEcefM() {
            return place.ecefM();
        }

        @Override
        public void send(byte[] frames) {
            decoder.feed(frames, nowGpsNs);
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            stations.add(station);
            epochs.add(epoch);
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {}

        @Override
        public void damaged(byte[] bytes, String reason) {
            complaints.add(reason);
        }

        /** How far north each epoch's base stood. */
        List<Long> basesKm() {
            return stations.stream()
                    .map(one ->
                            Math.round(one.ecefM().minus(place(0, 0).ecefM()).norm() / 1000))
                    .toList();
        }
    }

    @Test
    void aRoverGetsTheNearestSoundBaseAndANewIdWithEachChange() {
        relay.serve(car);
        run(3, 2, 10, 20, 60);
        misplaced = Set.of("base-2");
        run(1, 2, 10, 20, 60);

        relay.end("base-10");
        run(1, 20, 60);
        assertThat(car.basesKm()).containsExactly(2L, 2L, 10L, 20L);
        assertThat(car.stations.stream().map(Station::id).distinct()).hasSize(3);
        assertThat(car.complaints).isEmpty();
    }

    @Test
    void aBaseThatFallsSilentCostsFourEpochsAndOneOutOfRangeIsNotSent() {
        relay.serve(car);
        run(4, 2, 10, 60);
        run(8, 10, 60);
        run(8, 60);
        assertThat(car.basesKm()).containsExactly(2L, 2L, 2L, 10L, 10L, 10L, 10L);
    }

    @Test
    void aRoverThatNoBaseReachesGetsAVirtualStationWhichFollowsIt() {
        VirtualStations stations = new VirtualStations(relay, Map.of());
        relay.serve(car);
        for (double northKm : List.of(0.0, 6.0, 12.0, 13.0)) {
            car.place = place(northKm, 0);
            Observation signal =
                    new Observation(Satellite.parse("G05"), "1C", 2e7, 2e7 / 0.190293672798, Double.NaN, 45, 9, false);
            stations.serve(station -> new Epoch(BaseFrames.GPS_NS + second++ * NS_PER_S, List.of(signal)));
        }
        run(2, 20);
        stations.serve(station -> fail("a real base is in range"));
        assertThat(car.basesKm()).containsExactly(0L, 0L, 12L, 12L, 20L);
        assertThat(car.stations.stream().map(Station::id).distinct()).hasSize(3);
    }

    @Test
    void aRoverBetweenTwoBasesDoesNotChangeBackAndForth() {
        relay.serve(car);
        for (double northKm : List.of(9.0, 9.0, 10.5, 9.5, 10.5, 13.0, 9.5)) {
            car.place = place(northKm, 0);
            run(1, 0, 20);
        }
        assertThat(car.basesKm()).containsExactly(0L, 0L, 0L, 0L, 20L, 20L);
    }

    @Test
    void aNewStationsObservationsNeverGoOutUnderTheOldPosition() {
        relay.serve(car);
        run(2, 2);
        byte[] moved = frames(8, place(5, 0), second++);
        relay.feed("base-2", Arrays.copyOfRange(moved, POSITION_BYTES, moved.length));
        relay.feed("base-2", frames(8, place(5, 0), second++));
        relay.feed("base-2", frames(9, place(7, 0), second++));
        assertThat(car.basesKm()).containsExactly(2L, 5L, 7L);
        assertThat(car.stations).extracting(Station::id).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource({
        "tibet-gorge-2026/base.rtcm3.gz",
        "formats/rtcm/legacy-1004.rtcm3",
        "formats/rtcm/station-all-types.rtcm3"
    })
    void aRealStreamLosesTheWithheldSatellitesAndNothingElse(String file) {
        byte[] whole = Shared.bytes(file);
        byte[] stream = Arrays.copyOf(whole, Math.min(whole.length, 100_000));
        Receiver direct = new Receiver(BaseFrames.GPS_NS);
        RtcmRelay filter = new RtcmRelay(() -> 77);
        // Both hear the stream's position first, as a rover that joins is told it.
        filter.feed(stream, Set.of());
        direct.send(filter.introduction());
        direct.send(stream);
        Set<Satellite> withheld = direct.epochs.stream()
                .flatMap(epoch -> epoch.observations().stream())
                .map(Observation::satellite)
                .filter(one -> one.number() % 3 == 0)
                .collect(Collectors.toSet());

        car.send(filter.introduction());
        car.send(filter.feed(stream, withheld));

        assertThat(withheld).isNotEmpty();
        assertThat(car.stations).extracting(Station::id).containsOnly(77);
        assertThat(car.epochs)
                .flatExtracting(Epoch::observations)
                .containsExactlyElementsOf(direct.epochs.stream()
                        .flatMap(epoch -> epoch.observations().stream())
                        .filter(one -> !withheld.contains(one.satellite()))
                        .toList());
    }

    /** Bases this far north send for some seconds, all under one station id. */
    private void run(int seconds, int... northKm) {
        for (int i = 0; i < seconds; i++, second++) {
            relay.review(Set.of(), misplaced);
            for (int km : northKm) {
                relay.feed("base-" + km, frames(7, place(km, 0), second));
            }
        }
    }
}
