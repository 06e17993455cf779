package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.testing.Collected.G05;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sources that disagree about one satellite. The stage is restored from its state before every record. */
class DisputeTest {
    private static final Settings SETTINGS = Settings.DEFAULT.with("join.lag_s", "0");

    private static final Map<String, Correction> ITEMS = Map.of(
            "right", ephemeris(0, true),
            "rounded", ephemeris(0.002, true),
            "wrong", ephemeris(17, true),
            "unhealthy", ephemeris(0, false),
            "next", next(),
            "calm", new Klobuchar(gpsNs(-2), Klobuchar.TYPICAL.alpha(), Klobuchar.TYPICAL.beta()),
            "wild", new Klobuchar(gpsNs(-1), new double[] {1e-6, 0, 0, 0}, Klobuchar.TYPICAL.beta()));

    private final Collected out = new Collected();
    private CorrectionStage stage = new CorrectionStage(SETTINGS, CorrectionStage.StageState.NEW);

    @ParameterizedTest
    @CsvSource({
        // each sending as source, second and item; what stands; who is named in the end
        "a 0 right; b 5 wrong, right, b",
        "b 0 wrong; a 5 right; a 10 right, right, b",
        "b 0 wrong; a 5 right; c 6 rounded, rounded, b",
        "b 0 wrong; b 2 wrong; a 5 right; a 10 right; a 70 right, right, b",
        "a 0 right; a 2 right; b 5 wrong; b 6 wrong; a 30 right; b 70 wrong, right, b",
        "a 0 right; c 0 right; b 5 wrong; b 6 wrong; b 70 wrong, right, b",
        "a 0 right; a 0 next; b 5 wrong; b 6 wrong; b 70 wrong, right, b",
        "a 0 right; b 5 wrong; b 40 right, right, ",
        "a 0 right; a 2 right; a 5 wrong, right, ",
        "a 0 wrong; a 5 right, right, ",
        "a 0 right; a 2 right; b 5 unhealthy; a 30 right; a 70 right, right, b",
        "a 0 right; a 2 right; a 5 unhealthy, unhealthy, ",
        "a 0 right; a 2 right; b 5 unhealthy; b 35 unhealthy; b 65 unhealthy, unhealthy, ",
        "a 0 calm; b 5 wild; a 70 calm, calm, b"
    })
    void theEvidenceDecides(String sendings, String standing, String named) {
        for (String sending : sendings.split("; ", -1)) {
            String[] words = sending.split(" ", -1);
            send(words[0], Integer.parseInt(words[1]), ITEMS.get(words[2]));
        }
        stage.advanceTo(ms(100), out);

        NavigationData navigation = navigation(store(out.blocks), 100, "");
        Correction expected = ITEMS.get(standing);
        assertThat(
                        expected instanceof Klobuchar
                                ? navigation.klobuchar(gpsNs(100))
                                : navigation.current(G05, gpsNs(100)))
                .isEqualTo(expected);
        Set<String> up = new HashSet<>();
        out.alerts.forEach(alert -> assertThat(
                        alert.state() == Alert.State.RAISED ? up.add(alert.source()) : up.remove(alert.source()))
                .isTrue());
        assertThat(up).isEqualTo(named == null ? Set.of() : Set.of(named));
    }

    @Test
    void repeatsAndGarbageFillLittleStateAndTheAlertEndsWithThem() {
        for (int second = 0; second < 300; second += 10) {
            for (int source = 0; source < 10; source++) {
                send("base-" + source, second, ITEMS.get("right"));
            }
            send("broken", second, ephemeris(10 + second, true));
        }
        assertThat(out.blocks).hasSizeLessThan(80);
        assertThat(navigation(store(out.blocks), 300, "").current(G05, gpsNs(300)))
                .isEqualTo(ITEMS.get("right"));

        stage.advanceTo(ms(86_400), out);
        assertThat(out.alerts).extracting(Alert::source).containsExactly("broken", "broken");
        assertThat(out.alerts.get(1).id()).isEqualTo(out.alerts.get(0).id());
    }

    @Test
    void aVerdictDoesNotDependOnWhatArrivesLater() {
        Random random = new Random(1);
        List<String> names = List.of("right", "rounded", "wrong", "unhealthy", "next");
        for (int second = 0; second < 400; second += 10) {
            send("source-" + random.nextInt(4), second, ITEMS.get(names.get(random.nextInt(names.size()))));
        }
        CorrectionStore ahead = store(out.blocks);
        Set<Correction> chosen = new HashSet<>();
        for (int second = 0; second < 400; second += 10) {
            long nowMs = ms(second);
            CorrectionStore timely = store(out.blocks.stream()
                    .filter(block -> block.receivedAtMs() <= nowMs)
                    .toList());
            chosen.add(navigation(timely, second, "").current(G05, gpsNs(second)));
            for (String provider : List.of("", "source-0")) {
                assertThat(navigation(ahead, second, provider).current(G05, gpsNs(second)))
                        .isEqualTo(navigation(timely, second, provider).current(G05, gpsNs(second)));
            }
        }
        assertThat(chosen).hasSizeGreaterThan(2);
    }

    @Test
    void aSatelliteThatAllSourcesSawChangeKeepsItsOldEphemerisForLateEpochs() {
        KeplerEphemeris next = next();
        Correction unhealthy =
                new KeplerEphemeris(G05, next.gpsNs(), 2, false, false, next.elements(), next.clock(), 0, 0);
        List.of("a", "b").forEach(source -> send(source, 0, ITEMS.get("right")));
        List.of("a", "b").forEach(source -> send(source, 5, unhealthy));

        NavigationData navigation = navigation(store(out.blocks), 100, "");

        assertThat(navigation.current(G05, gpsNs(-100))).isEqualTo(ITEMS.get("right"));
        assertThat(navigation.current(G05, gpsNs(100))).isEqualTo(unhealthy);
    }

    /** A file sends nothing twice. */
    @Test
    void anEphemerisThatHasLostDoesNotCountAgainstTheNextRightOne() {
        send("file", 0, ITEMS.get("right"));
        send("b", 5, ITEMS.get("wrong"));
        send("file", 10, ITEMS.get("next"));

        assertThat(navigation(store(out.blocks), 7000, "").current(G05, gpsNs(7000)))
                .isEqualTo(ITEMS.get("next"));
    }

    private void send(String source, int second, Correction item) {
        stage = new CorrectionStage(SETTINGS, stage.state());
        stage.accept(source, ms(second), new Payload.Corrections(List.of(item)), out);
    }

    private static CorrectionStore store(List<Block> blocks) {
        CorrectionStore store = new CorrectionStore(SETTINGS);
        blocks.forEach(store::add);
        return store;
    }

    private static NavigationData navigation(CorrectionStore store, int second, String provider) {
        return new NavigationData(store.viewAt(ms(second)).pooled().trusting(provider), List.of(), null);
    }

    private static KeplerEphemeris ephemeris(double errorM, boolean healthy) {
        KeplerEphemeris made = MadeSky.ephemeris(G05, gpsNs(0), healthy);
        ClockPolynomial clock = new ClockPolynomial(made.gpsNs(), errorM / SPEED_OF_LIGHT_M_PER_S, 0, 0);
        return new KeplerEphemeris(G05, made.gpsNs(), 1, healthy, false, made.elements(), clock, 0, 0);
    }

    /** The same orbit, stated for two hours later. */
    private static KeplerEphemeris next() {
        KeplerEphemeris now = ephemeris(0, true);
        KeplerElements k = now.elements();
        double laterRad = k.m0Rad() + 7200 * Math.sqrt(3.986005e14) / (k.sqrtA() * k.sqrtA() * k.sqrtA());
        KeplerElements later =
                new KeplerElements(k.sqrtA(), 0, laterRad, 0, k.omega0Rad(), 0, k.i0Rad(), 0, 0, 0, 0, 0, 0, 0, 0);
        return new KeplerEphemeris(G05, gpsNs(7200), 2, true, false, later, now.clock(), 0, 0);
    }
}
