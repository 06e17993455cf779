package io.fleetfix.analysis.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.history.Availability;
import io.fleetfix.service.history.Availability.Cause;
import io.fleetfix.service.history.AvailabilityQuery;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.history.StoredHistory;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults are planted in what simulated receivers measure. It is solved, stored, and then asked what went wrong. */
class SimulatedCityTest {

    private static final Settings SETTINGS = Settings.parse("carrier = off\nintegrity.horizontal_alert_limit_m = 4");
    private static final LocalFrame TOWN = LocalFrame.at(Simulation.BASE_ECEF_M);

    /** The middles of figures of eight, north and east of the base. They reach 400 m north and south. */
    private static final Vector3 TUNNEL = new Vector3(0, 0, 0);

    private static final Vector3 TOWERS = new Vector3(0, 3000, 0);
    private static final Vector3 PORT = new Vector3(3000, 0, 0);
    private static final Vector3 HILLS = new Vector3(55_000, 0, 0);

    @TempDir
    Path folder;

    private final Random random = new Random(1);
    private final List<Alert> ofPeers = new ArrayList<>();

    @Test
    void eachCauseIsNamedAtItsPlace() throws Exception {
        Availability found = drive(
                Map.of(
                        "tunnel", TUNNEL, "towers", TOWERS, "hills", HILLS, "port-1", PORT, "port-2", PORT, "port-3",
                        PORT, "weak", PORT),
                true);

        Map<Vector3, Cause> planted = Map.of(
                TUNNEL,
                Cause.BLOCKED_SKY,
                TOWERS,
                Cause.REFLECTIONS,
                HILLS,
                Cause.NO_CORRECTIONS,
                PORT,
                Cause.INTERFERENCE);
        planted.forEach((middle, cause) -> assertThat(found.places())
                .filteredOn(place -> isNear(middle, place.latDeg(), place.lonDeg()))
                .first()
                .extracting(Availability.Place::cause)
                .isEqualTo(cause));
        assertThat(found.antennas()).singleElement().satisfies(weak -> {
            assertThat(weak.vehicle()).isEqualTo("weak");
            assertThat(weak.weakerDb()).isBetween(9.0, 11.5);
        });
        assertThat(found.interference()).singleElement().satisfies(event -> {
            assertThat(isNear(PORT, event.latDeg(), event.lonDeg())).isTrue();
            assertThat(event.vehicles()).isBetween(3, 4);
            assertThat(event.toMs()).isGreaterThan(event.fromMs());
            assertThat(event.fromMs() - GpsTime.toUnixMs(Simulation.START_GPS_NS))
                    .isBetween(300_000L, 360_000L);
        });
        assertThat(found.vehicles())
                .filteredOn(one -> one.id().startsWith("port"))
                .extracting(Availability.Vehicle::cause)
                .containsOnly(Cause.INTERFERENCE);
        assertThat(page(found))
                .contains("blocked sky", "reflections", "no corrections", "Check the antenna of weak")
                .containsOnlyOnce("Interference at");
        assertThat(ofPeers)
                .extracting(alert -> alert.kind() + " " + alert.state() + " " + alert.vehicle())
                .containsExactlyInAnyOrder(
                        "WEAK_ANTENNA RAISED weak",
                        "FLEET_INTERFERENCE RAISED null",
                        "FLEET_INTERFERENCE CLEARED null");
    }

    @Test
    void aSoundFleetRaisesNothing() throws Exception {
        Availability found = drive(Map.of("port-1", PORT, "port-2", PORT, "port-3", PORT), false);

        assertThat(page(found)).contains("100.00 % of", "No weak antenna and no interference", "No place failed");
        assertThat(ofPeers).isEmpty();
    }

    private Availability drive(Map<String, Vector3> middles, boolean faults) throws Exception {
        Simulation simulation = new Simulation(0, faults ? 700 : 300, 1, 1)
                .withBase()
                .withoutSsr()
                .withDecodedEpochs();
        new TreeMap<>(middles)
                .forEach((name, middle) -> simulation.withVehicle(name, TOWN.positionEcefM(middle), Vector3.ZERO));
        List<Solution> solutions = new ArrayList<>();
        LocalRun run = new LocalRun(SETTINGS, new Results() {
            @Override
            public void solution(Solution solution) {
                solutions.add(solution);
            }

            @Override
            public void alert(Alert alert) {
                if (alert.kind() == AlertKind.WEAK_ANTENNA || alert.kind() == AlertKind.FLEET_INTERFERENCE) {
                    ofPeers.add(alert);
                }
            }

            @Override
            public void reject(String key, String reason) {
                throw new AssertionError(reason);
            }
        });
        simulation
                .inputs()
                .forEachRemaining(input -> run.accept(
                        faults && input.payload() instanceof Payload.Upload upload
                                ? new Input(
                                        input.topic(),
                                        input.key(),
                                        input.receivedAtMs(),
                                        new Payload.Upload(
                                                spoilt(
                                                        input.key(),
                                                        upload.epoch(),
                                                        TOWN.offsetNedM(simulation.truthEcefM(
                                                                        input.key(),
                                                                        upload.epoch()
                                                                                .gpsNs()))
                                                                .x()),
                                                List.of()))
                                : input));
        run.finish();
        StoredHistory.addAlerts(folder, ofPeers);
        return AvailabilityQuery.of(StoredHistory.add(folder, solutions), Span.ALWAYS);
    }

    private Epoch spoilt(String vehicle, Epoch epoch, double northM) {
        double second = GpsTime.seconds(epoch.gpsNs() - Simulation.START_GPS_NS);
        boolean jammed = (vehicle.startsWith("port") || vehicle.equals("weak")) && second >= 300 && second < 390;
        List<Observation> left = new ArrayList<>();
        for (Observation one : epoch.observations()) {
            int number = one.satellite().number();
            if (vehicle.equals("towers") && northM > 100 && number % 3 > 0) {
                left.add(changed(one, -6, 8 + 7 * (number % 5)));
            } else if (jammed) {
                left.add(changed(one, vehicle.equals("weak") ? -25 : -15, 5 * random.nextGaussian()));
            } else if (!vehicle.equals("tunnel") || northM < 300) {
                left.add(changed(one, vehicle.equals("weak") ? -10 : 0, 0));
            }
        }
        return new Epoch(epoch.gpsNs(), left);
    }

    /** A range that is disturbed has no usable phase. */
    private static Observation changed(Observation one, double byDb, double byM) {
        return new Observation(
                one.satellite(),
                one.signal(),
                one.codeM() + byM,
                byM == 0 ? one.phaseCycles() : Double.NaN,
                one.dopplerHz(),
                one.cn0DbHz() + byDb,
                one.lockTimeS(),
                one.halfCycle());
    }

    private static boolean isNear(Vector3 middle, double latDeg, double lonDeg) {
        Vector3 offsetM =
                TOWN.offsetNedM(Geodetic.ofDegrees(latDeg, lonDeg, 0).ecefM()).minus(middle);
        return Math.hypot(offsetM.x(), offsetM.y()) < 500;
    }

    private String page(Availability found) throws IOException {
        AvailabilityReport.page(found).writeTo(folder.resolve("page.html"));
        return Files.readString(folder.resolve("page.html"));
    }
}
