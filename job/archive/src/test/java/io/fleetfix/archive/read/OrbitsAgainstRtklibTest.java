package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import io.fleetfix.positioning.testing.Shared;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RTKLIB's trace lists each satellite's position and clock at its time of transmission. 'g' is geostationary BeiDou. */
class OrbitsAgainstRtklibTest {
    private static final Pattern TRACED =
            Pattern.compile("4 (\\S+) (\\S+) sat= ?(\\d+) rs= *(\\S+) +(\\S+) +(\\S+) dts= *(\\S+) .*");

    @ParameterizedTest
    @CsvSource({
        "ubx-samples/f9p-hongkong-2024.obs.gz,ubx-samples/f9p-hongkong-2024.nav.gz,CGJR",
        "hk-klt-2021/base.obs.gz,hk-klt-2021/broadcast.nav.gz,CEGRg"
    })
    void positionsAndClocksAgreeToACentimetre(String obs, String nav, String systems, @TempDir Path folder)
            throws Exception {
        Path obsFile = Files.write(folder.resolve("a.obs"), Shared.bytes(obs));
        Path navFile = Files.write(folder.resolve("a.nav"), Shared.bytes(nav));
        Path conf = Files.writeString(folder.resolve("a.conf"), "pos1-navsys=61\n");
        Shared.run(
                "rnx2rtkp",
                "-k",
                conf.toString(),
                "-p",
                "0",
                "-x",
                "4",
                "-ti",
                "60",
                "-o",
                folder + "/a.pos",
                obsFile.toString(),
                navFile.toString());

        List<Ephemeris> ephemerides = Samples.corrections(nav, Ephemeris.class);
        List<Epoch> epochs = Samples.epochs(obs);
        OrbitCache orbits = new OrbitCache();
        Set<Character> compared = new TreeSet<>();

        for (String line : Files.readAllLines(folder.resolve("a.pos.trace"), ISO_8859_1)) {
            Matcher m = TRACED.matcher(line);
            if (!m.matches() || Double.parseDouble(m.group(4)) == 0) {
                continue;
            }
            long tracedGpsNs = Samples.time(m.group(1).replace('/', '-') + "T" + m.group(2));
            Vector3 expectedM = new Vector3(
                    Double.parseDouble(m.group(4)), Double.parseDouble(m.group(5)), Double.parseDouble(m.group(6)));
            // RTKLIB numbers satellites its own way and may choose another issue, so the nearest one is compared.
            Ephemeris match = Collections.min(
                    ephemerides.stream()
                            .filter(one -> abs(one.gpsNs() - tracedGpsNs) < 4 * 3600 * NS_PER_S)
                            .toList(),
                    Comparator.comparingDouble(one ->
                            one.at(tracedGpsNs).positionEcefM().minus(expectedM).norm()));
            Epoch epoch = epochs.stream()
                    .filter(one -> one.gpsNs() > tracedGpsNs)
                    .findFirst()
                    .orElseThrow();
            double codeM = epoch.observations().stream()
                    .filter(one -> one.satellite().equals(match.satellite()) && !Double.isNaN(one.codeM()))
                    .findFirst()
                    .orElseThrow()
                    .codeM();
            OrbitState state = Sightline.of(orbits, match, epoch.gpsNs(), codeM, Vector3.ZERO)
                    .state();
            assertThat(state.positionM().minus(expectedM).norm()).as(line).isLessThan(0.01);
            if (!(match instanceof KeplerEphemeris kepler && kepler.fnav())) {
                assertThat(state.clockM())
                        .as(line)
                        .isCloseTo(Double.parseDouble(m.group(7)) * 1e-9 * SPEED_OF_LIGHT_M_PER_S, within(0.01));
            }
            compared.add(
                    match.satellite().isBeidouGeo()
                            ? 'g'
                            : match.satellite().constellation().letter());
        }
        assertThat(compared.stream().map(String::valueOf).collect(Collectors.joining()))
                .isEqualTo(systems);
    }

    @Test
    void cachedArcsGiveThePositionAndItsDerivative() {
        OrbitCache orbits = new OrbitCache();
        Random random = new Random(2);
        for (Ephemeris ephemeris : Samples.corrections("hk-klt-2021/broadcast.nav.gz", Ephemeris.class)) {
            long gpsNs = ephemeris.gpsNs() + GpsTime.nanos(1800 * random.nextDouble() - 900);
            OrbitState state = orbits.state(ephemeris, gpsNs);
            Vector3 stepM = ephemeris
                    .at(gpsNs + NS_PER_S / 2)
                    .positionEcefM()
                    .minus(ephemeris.at(gpsNs - NS_PER_S / 2).positionEcefM());
            assertThat(state.positionM()
                            .minus(ephemeris.at(gpsNs).positionEcefM())
                            .norm())
                    .isLessThan(0.001);
            assertThat(state.velocityMPerS().minus(stepM).norm()).isLessThan(0.001);
        }
    }
}
