package io.fleetfix.service.coverage;

import static io.fleetfix.service.testing.BaseFrames.place;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.service.relay.Relay;
import io.fleetfix.service.testing.TestCaster;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CoverageTest {
    private final Map<String, Site> open = new TreeMap<>();
    private final List<String> dialled = new ArrayList<>();
    private final Set<String> refusing = new HashSet<>();
    private final Set<String> silent = new HashSet<>();
    private final Set<String> misplaced = new HashSet<>();
    private final List<Vehicle> vehicles = new ArrayList<>();
    private final Coverage coverage = new Coverage(20, 50_000, this::dial, (site, news) -> {}, 0);
    private Catalogue catalogue;
    private int cap = 20;
    private int second;

    private record Vehicle(double northKm, double eastKm, double eastMPerS) {
        Vector3 ecefM(int second) {
            return place(northKm, eastKm + eastMPerS * second / 1000).ecefM();
        }
    }

    @Test
    void threeTownsAndARoadNeedFewOfThreeHundredBasesAndChangeThemRarely() {
        table(IntStream.range(0, 300)
                .mapToObj(i -> TestCaster.line("B" + i, place(i / 20 * 15 - 105, i % 20 * 15 - 80), 2))
                .toArray(String[]::new));
        townsAndRoad();
        assertThat(furthestKmOver(300)).isLessThan(20);
        assertThat(dialled).hasSizeLessThan(30);

        vehicles.clear();
        run(35);
        assertThat(open).isEmpty();
    }

    @Test
    void virtualBasesAreSharedAndStandOnAGridThatNoVehicleMoves() {
        catalogue = new Areas("VRS");
        townsAndRoad();
        assertThat(furthestKmOver(300)).isLessThan(16);
        assertThat(dialled).hasSizeLessThan(20);

        assertThat(new Areas("VRS").sitesFor(demandsAt(place(0, 0))))
                .containsExactlyElementsOf(new Areas("VRS").sitesFor(demandsAt(place(0.7, 0.4))));
        assertThat(new Areas("VRS").sitesFor(demandsAt(Geodetic.ofDegrees(-16.85, 179.999, 30))))
                .extracting(Site::name)
                .contains("16.8S_180.00W", "16.8S_179.90E");
    }

    @Test
    void theLastSessionGoesToTheBusiestArea() {
        catalogue = new Areas("VRS");
        cap = 1;
        vehicles.add(new Vehicle(0, 0, 0));
        run(5);
        IntStream.range(0, 3).forEach(i -> vehicles.add(new Vehicle(200, i, 0)));
        run(5);
        assertThat(nearestKm(vehicles.get(1))).isLessThan(10);
    }

    @Test
    void aBaseWithSeveralBandsIsPreferredAndTheNextIsReadyBeforeItIsInRange() {
        table(
                TestCaster.line("L1", place(2, 0), 1),
                TestCaster.line("BOTH", place(12, 0), 2),
                TestCaster.line("AHEAD", place(0, 120), 2));
        vehicles.add(new Vehicle(0, 0, 30));
        run(5);
        assertThat(open).containsOnlyKeys("BOTH");
        while (!open.containsKey("AHEAD")) {
            run(1);
        }
        assertThat(nearestKm(vehicles.get(0))).isBetween(51.0, 53.0);
    }

    @Test
    void deadAndMisplacedBasesArePassedOverAndComeBack() {
        table(IntStream.range(0, 4)
                .mapToObj(i -> TestCaster.line("B" + i, place(2 + 6 * i, 0), 2))
                .toArray(String[]::new));
        vehicles.add(new Vehicle(0, 0, 0));
        refusing.add("B0");
        silent.add("B1");
        run(12);
        assertThat(coverage.states(1000L * second))
                .containsEntry("B0", "passed over: refused")
                .containsEntry("B1", "passed over: it sends no observations")
                .containsEntry("B2", "connected");

        misplaced.add("B2");
        run(3);
        assertThat(open).containsKey("B3").doesNotContainKey("B2");
        run(1800);
        assertThat(dialled).filteredOn("B0"::equals).hasSizeBetween(5, 9);

        refusing.clear();
        run(700);
        assertThat(open).containsOnlyKeys("B0");
    }

    @Test
    void aCasterThatIsAwayIsAskedOnceAMinuteAndItsBestBaseReturnsWithIt() {
        table(IntStream.range(0, 40)
                .mapToObj(i -> TestCaster.line("B" + i, place(i, 0), 2))
                .toArray(String[]::new));
        IntStream.range(0, 40).forEach(i -> refusing.add("B" + i));
        vehicles.add(new Vehicle(0, 0, 0));
        run(3600);
        assertThat(dialled).hasSizeBetween(55, 70);
        assertThat(coverage.trouble()).isEqualTo("refused");

        refusing.clear();
        run(100);
        assertThat(nearestKm(vehicles.get(0))).isLessThan(7);
        assertThat(coverage.trouble()).isNull();
    }

    @Test
    void aTableAsItsStationsOwnersTypedItGivesOnlyUsableBases() {
        SourceTable table = SourceTable.parse("""
                Server: NTRIP
                CAS;caster.example.org;2101;x;x;0;DEU;50.1;8.6;0.0.0.0;0;
                STR;GOOD;Zürich;RTCM 3.3;1006(10),1077(1),1019;2;GPS;N;CHE;47,37;8,54;0;0;x;none;B;N;0;
                STR;BARE;;;;;;;USA;34.0;242.7
                STR;GGA;;RTCM3;1004(1);2;GPS;N;DEU;48;11;1;0;x;none;B;N;0;
                STR;VRS;;RTCM 3.2;1074(1);2;GPS;N;DEU;48;11;1;1;x;none;B;N;0;
                STR;OLD;;RTCM 2.3;1(1),18(1);2;GPS;N;DEU;48;11;0;0;x;none;B;N;0;
                STR;NOWHERE;;RTCM 3.2;1074(1);2;GPS;N;DEU;0.00;0.00;0;0;x;none;B;N;0;
                STR;SSR;;RTCM 3.1;1057(60),1058(5);0;GPS;N;DEU;50;8;0;1;x;none;B;N;0;
                STR;EPH;;RTCM 3.3;1019,1046;0;GPS;N;DEU;50;8;0;1;x;none;B;N;0;
                STR;TWO WORDS;;RTCM 3.2;1074(1);2;GPS;N;DEU;48;11;0;0;x;none;B;N;0;
                STR;NAN;;RTCM 3.2;1074(1);2;GPS;N;DEU;NaN;1e9;0;0;x;none;B;N;0;
                STR;CUT;;RTCM 3.2;10""");

        assertThat(table.bases()).extracting(Site::name).containsExactly("GOOD", "BARE", "GGA");
        assertThat(table.bases()).extracting(site -> site.reported() != null).containsExactly(false, false, true);
        assertThat(table.bases()
                        .get(1)
                        .groundEcefM()
                        .minus(Geodetic.ofDegrees(34, -117.3, 0).ecefM())
                        .norm())
                .isLessThan(1);
        assertThat(table.ephemerides()).extracting(Site::name).containsExactly("EPH", "GOOD");
    }

    private void table(String... lines) {
        catalogue = SourceTable.parse(String.join("", lines));
    }

    private void townsAndRoad() {
        IntStream.range(0, 150).forEach(i -> vehicles.add(new Vehicle(i % 7 - 3, i % 3 * 60 + i % 11 - 5, 0)));
        IntStream.range(0, 20).forEach(i -> vehicles.add(new Vehicle(0, 6 * i, i % 2 == 0 ? 30 : -30)));
    }

    /** The longest baseline that any vehicle has in this time, once the first connections stand. */
    private double furthestKmOver(int seconds) {
        run(3);
        double furthestKm = 0;
        for (int i = 0; i < seconds; i += 10) {
            run(10);
            furthestKm = Math.max(
                    furthestKm,
                    vehicles.stream().mapToDouble(this::nearestKm).max().orElseThrow());
        }
        return furthestKm;
    }

    private double nearestKm(Vehicle vehicle) {
        return open.values().stream()
                .mapToDouble(
                        site -> site.groundEcefM().minus(vehicle.ecefM(second)).norm() / 1000)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }

    private static List<Demand> demandsAt(Geodetic place) {
        Demand.Census census = new Demand.Census();
        census.add(place.ecefM(), Vector3.ZERO);
        return census.demands();
    }

    private void run(int seconds) {
        for (int i = 0; i < seconds; i++, second++) {
            Demand.Census census = new Demand.Census();
            vehicles.forEach(
                    one -> census.add(one.ecefM(second), one.ecefM(second + 1).minus(one.ecefM(second))));
            coverage.step(catalogue, census.demands(), cap, 1000L * second);
            assertThat(open).hasSizeLessThanOrEqualTo(cap);
        }
    }

    private Session dial(Site site) {
        String name = site.name();
        dialled.add(name);
        open.put(name, site);
        return new Session() {
            @Override
            public String failure() {
                return refusing.contains(name) ? "refused" : null;
            }

            @Override
            public Relay.Signs signs() {
                return new Relay.Signs(!silent.contains(name), false, site.groundEcefM(), misplaced.contains(name));
            }

            @Override
            public String unreadable() {
                return null;
            }

            @Override
            public int users() {
                return 0;
            }

            @Override
            public void close() {
                open.remove(name);
            }
        };
    }
}
