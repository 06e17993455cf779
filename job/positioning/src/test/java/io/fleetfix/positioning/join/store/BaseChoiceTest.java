package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.correction.BaseChoice;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BaseOffset;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BaseChoiceTest {
    private static final LocalFrame HERE = LocalFrame.at(MadeSky.HERE_ECEF_M);

    private final CorrectionStore store = new CorrectionStore(Settings.DEFAULT.with("join.lag_s", "0"));

    @Test
    void theIndexListsBasesAsSortingThemAllWould() {
        Random random = new Random(4);
        Map<String, Vector3> sites = new HashMap<>();
        for (int i = 0; i < 300; i++) {
            // Half of them stand in a row.
            Vector3 ecefM = new Vector3(6e6, 1000 * random.nextInt(500), i % 2 == 0 ? 0 : 1000 * random.nextInt(500));
            sites.put("b" + i, ecefM);
            add("b" + i, ecefM, 0, Vector3.ZERO);
        }
        for (int trial = 0; trial < 50; trial++) {
            Vector3 fromM = new Vector3(6e6, 1000 * random.nextInt(600), 1000 * random.nextInt(600));
            List<String> listed = new ArrayList<>();
            store.viewAt(ms(1))
                    .bases(fromM, gpsNs(1))
                    .forEachRemaining(base -> listed.add(base.source().name()));
            assertThat(listed)
                    .isEqualTo(sites.keySet().stream()
                            .sorted(Comparator.comparingDouble((String name) ->
                                            sites.get(name).minus(fromM).norm())
                                    .thenComparing(name -> name))
                            .toList());
        }
    }

    @Test
    void aVehicleKeepsItsBaseUntilAnotherIsClearlyNearer() {
        add("west", east(0), 0, Vector3.ZERO);
        add("east", east(20), 0, Vector3.ZERO);
        assertThat(chosen(10.5, 1, "")).isEqualTo("east");
        assertThat(chosen(11, 1, "west")).isEqualTo("west");
        assertThat(chosen(12, 1, "west")).isEqualTo("east");
        assertThat(chosen(9, 1, "east")).isEqualTo("east");
    }

    @Test
    void aBaseThatHasStoppedGivesWayToOneFurtherOff() {
        add("near", east(0), 0, Vector3.ZERO);
        add("far", east(20), 30, Vector3.ZERO);
        assertThat(chosen(0, 35, "near")).isEqualTo("near");
        assertThat(chosen(0, 55, "near")).isEqualTo("far");
    }

    @Test
    void aMisplacedBaseServesOnlyWhereNoOtherDoes() {
        add("misplaced", east(0), 0, new Vector3(30, 0, 0));
        add("sound", east(45), 0, Vector3.ZERO);
        assertThat(chosen(0, 1, "misplaced")).isEqualTo("sound");
        assertThat(chosen(-10, 1, "")).isEqualTo("misplaced");
    }

    @Test
    void aBaseOutOfRangeIsNamed() {
        add("far", east(60), 0, Vector3.ZERO);
        add("further", east(90), 0, Vector3.ZERO);
        assertThat(choice(0, 1, "").base()).isNull();
        assertThat(choice(0, 1, "").outOfRange().distanceM()).isCloseTo(60_000, within(1.0));
        assertThat(choice(20, 1, "").outOfRange()).isNull();
    }

    @Test
    void aSourceThatHasSwitchedStationIsFoundWhereItWasAtTheEpoch() {
        add("mount", east(0), 0, Vector3.ZERO);
        add("mount", east(200), 10, Vector3.ZERO);
        assertThat(chosen(0, 5, "")).isEqualTo("mount");
        assertThat(choice(0, 15, "").base()).isNull();
        assertThat(chosen(200, 15, "")).isEqualTo("mount");
    }

    @Test
    void aSourceOfBothBaseDataAndSsrServesAsEither() {
        add("base", east(0), 0, Vector3.ZERO);
        add("both", east(5), 0, Vector3.ZERO);
        store.add(new Block(0, "both", ms(0), List.of(Collected.clock(0, 1))));
        assertThat(store.viewAt(ms(1)).sources())
                .extracting(CorrectionSource::name)
                .containsExactly("both");
        assertThat(chosen(5, 1, "")).isEqualTo("both");
    }

    private static Vector3 east(double km) {
        return HERE.positionEcefM(new Vector3(0, 1000 * km, 0));
    }

    private void add(String source, Vector3 ecefM, int second, Vector3 misplacedNedM) {
        BaseLines lines = BaseLines.of(
                new BaseCorrections(gpsNs(second), ecefM, List.of()), misplacedNedM, BaseOffset.NONE, true);
        store.add(new Block(0, source, ms(second), List.of(lines)));
    }

    private String chosen(double eastKm, int second, String last) {
        return choice(eastKm, second, last).base().source().name();
    }

    private BaseChoice choice(double eastKm, int second, String last) {
        return BaseChoice.of(
                store.viewAt(ms(100)).bases(east(eastKm), gpsNs(second)), gpsNs(second), 50_000, last, any -> true);
    }
}
