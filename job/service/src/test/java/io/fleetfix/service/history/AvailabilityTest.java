package io.fleetfix.service.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.fleet.FleetSamples;
import io.fleetfix.service.history.Availability.Cause;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Written epochs of vehicles that drive north at 5 m/s, so that each distance is known. */
class AvailabilityTest {

    private static final long MIDNIGHT_MS =
            Instant.parse("2026-03-02T00:00:00Z").toEpochMilli();
    private static final Span TWO_DAYS = new Span(MIDNIGHT_MS - Span.DAY_MS, MIDNIGHT_MS + Span.DAY_MS - 1);

    @TempDir
    Path folder;

    /** The tunnel spans midnight, and so two summaries. */
    @Test
    void aTunnelAGapAndAWideLevelCountByDistanceAndTheAlertsTailDoesNot() throws Exception {
        FleetSamples van = new FleetSamples("van");
        List<Solution> epochs = new ArrayList<>();
        for (int s = -500; s <= 500; s++) {
            van.mode(s >= -20 && s < 19 ? Mode.NONE : s >= 200 && s < 230 ? Mode.BROADCAST : Mode.DGNSS, "")
                    .bound(Carrier.NONE, s >= 200 && s < 230 ? 12 : 1);
            if (s <= -300 || s >= -280) {
                epochs.add(s >= 200 && s < 260 ? at(van, s, s).asUnusable() : at(van, s, s));
            }
        }
        Availability found = stored(epochs);

        assertThat(found.drivenM()).isCloseTo(5000, within(1.0));
        assertThat(found.places())
                .extracting(place -> place.cause() + " " + Math.round(place.lostM()))
                .containsExactly("BLOCKED_SKY 200", "NO_CORRECTIONS 150", "NO_DATA 100");
        assertThat(found.vehicles()).extracting(Availability.Vehicle::cause).containsExactly(Cause.BLOCKED_SKY);
        assertThat(AvailabilityQuery.of(new History(folder), new Span(MIDNIGHT_MS + 100_000, MIDNIGHT_MS + 209_000)))
                .extracting(Availability::drivenM, Availability::lostM)
                .containsExactly(550.0, 50.0);
    }

    @Test
    void aSummaryOutlastsAMergeButNotALateLogOrTheEndOfRetention() throws Exception {
        assertThat(stored(drive("van", 0, any -> 45)).drivenM()).isEqualTo(1000);
        assertThat(stored(drive("logger", 0, any -> 45)).drivenM()).isEqualTo(2000);
        AvailabilityQuery.prepare(new History(folder), MIDNIGHT_MS + 2 * Span.DAY_MS);
        try (Database database = new Database(folder);
                PartitionFiles files = new PartitionFiles(folder, Table.SOLUTIONS, 0, database)) {
            files.tidy(Span.DAY_MS, 0);
            assertThat(files.committed().files()).hasSize(1);
            assertThat(folder.resolve("summaries-2").toFile().list()).hasSize(2);
            files.tidy(Span.DAY_MS, Span.DAY_MS);
        }
        assertThat(folder.resolve("summaries-2")).isEmptyDirectory();
        assertThat(AvailabilityQuery.of(new History(folder), TWO_DAYS).vehicles())
                .isEmpty();
    }

    @Test
    void anUnderpassThatWeakensEveryVehicleIsNoInterference() throws Exception {
        Availability found = stored(IntStream.range(0, 12)
                .mapToObj(n -> drive("van-" + n, n / 4 * 3000 + n, s -> s >= 80 && s < 140 ? 30 : 45))
                .flatMap(List::stream)
                .toList());

        assertThat(found.places()).extracting(Availability.Place::cause).containsExactly(Cause.WEAK_SIGNALS);
        assertThat(found.interference()).isEmpty();
        assertThat(found.antennas()).isEmpty();
    }

    @Test
    void aWarningFromBeforeTheSpanIsListedUnlessItHadEnded() throws Exception {
        Finding weak = new Finding(AlertKind.WEAK_ANTENNA, 10, 7, "");
        long earlierGpsNs = GpsTime.ofUnixMs(MIDNIGHT_MS - 3 * Span.DAY_MS);
        StoredHistory.addAlerts(
                folder,
                List.of(
                        weak.ofVehicle("weak", Alert.State.RAISED, earlierGpsNs),
                        weak.ofVehicle("mended", Alert.State.RAISED, earlierGpsNs),
                        weak.ofVehicle("mended", Alert.State.CLEARED, earlierGpsNs + GpsTime.DAY_NS)
                                .raisedAt(earlierGpsNs)));

        assertThat(stored(drive("weak", 0, any -> 35)).antennas())
                .containsExactly(new Availability.WeakAntenna("weak", 10, MIDNIGHT_MS - 3 * Span.DAY_MS, null));
    }

    private static List<Solution> drive(String vehicle, int startS, IntToDoubleFunction cn0DbHz) {
        return IntStream.rangeClosed(0, 200)
                .mapToObj(s -> at(
                        new FleetSamples(vehicle)
                                .bound(Carrier.NONE, cn0DbHz.applyAsDouble(s) < 35 ? 20 : 1)
                                .sky(Collections.nCopies(
                                        s % 10 == 0 ? 8 : 0,
                                        new SignalReport(
                                                "G01",
                                                "1C",
                                                "used",
                                                true,
                                                0,
                                                45,
                                                cn0DbHz.applyAsDouble(s),
                                                0,
                                                1,
                                                1,
                                                1,
                                                1))),
                        startS + s,
                        s))
                .toList();
    }

    private static Solution at(FleetSamples vehicle, int second, int drivenS) {
        return vehicle.place(48 + 5.0 * drivenS / 111_195, 11).at(MIDNIGHT_MS + 1000L * second);
    }

    private Availability stored(List<Solution> epochs) throws Exception {
        return AvailabilityQuery.of(StoredHistory.add(folder, epochs), TWO_DAYS);
    }
}
