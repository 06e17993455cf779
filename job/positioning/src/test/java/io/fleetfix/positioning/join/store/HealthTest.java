package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HealthTest {
    @ParameterizedTest
    @CsvSource({
        // satellite, the next ephemeris's time, a second in use, the first out of use
        "G05, 7200, -1, 0",
        "J02, 3600, -1, 0",
        "E05, 600, 500, 600",
        "C25, 3600, 3000, 3600"
    })
    void aSatelliteIsOutFromWhenAnUnhealthyEphemerisIsSent(String name, int nextS, int usedS, int outS) {
        Satellite satellite = Satellite.parse(name);
        Ephemeris first = MadeSky.ephemeris(satellite, gpsNs(0), true);
        Ephemeris next = MadeSky.ephemeris(satellite, gpsNs(nextS), false);
        // As a file gives them: all at once.
        for (NavigationData data :
                List.of(pooled(first, next), new NavigationData(pooled().pooled(), List.of(first, next), null))) {
            assertThat(data.current(satellite, gpsNs(usedS))).isEqualTo(first);
            assertThat(data.current(satellite, gpsNs(outS)).healthy()).isFalse();
        }
    }

    @Test
    void aSatelliteThatIsHealthyAgainIsUsedWithItsNewEphemeris() {
        Ephemeris mended = MadeSky.ephemeris(Collected.G05, gpsNs(7200), true);
        assertThat(pooled(MadeSky.ephemeris(Collected.G05, gpsNs(0), false), mended)
                        .current(Collected.G05, gpsNs(60)))
                .isEqualTo(mended);
    }

    @ParameterizedTest
    @ValueSource(ints = {7200, 7184})
    void aRepeatOrANewUploadReplacesTheHealthOfTheSameHours(int secondS) {
        NavigationData data = pooled(
                MadeSky.ephemeris(Collected.G05, gpsNs(0), true),
                MadeSky.ephemeris(Collected.G05, gpsNs(7200), true),
                MadeSky.ephemeris(Collected.G05, gpsNs(secondS), false));
        assertThat(data.current(Collected.G05, gpsNs(1000)).healthy()).isFalse();
        assertThat(data.current(Collected.G05, gpsNs(7195)).healthy()).isFalse();
    }

    private static NavigationData pooled(Ephemeris... ephemerides) {
        CorrectionStore store = new CorrectionStore(Settings.DEFAULT);
        store.add(new Block(0, "nav", ms(-10), List.of(ephemerides)));
        return new NavigationData(store.viewAt(ms(0)).pooled(), List.of(), null);
    }
}
