package io.fleetfix.archive.read;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.write.RinexNavigationWriter;
import io.fleetfix.archive.write.RinexObservationWriter;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RINEX as old programs and careless converters write it. */
class RinexFormsTest {
    @TempDir
    Path folder;

    private List<String> notes = List.of();

    @ParameterizedTest
    @CsvSource({"GPS,-1,1,Doppler", "GALILEO,-1,1,Doppler", "GALILEO,1,-1,carrier phase"})
    void aWrongSignIsReversedForItsConstellationAloneAndNamed(Constellation system, int doppler, int phase, String name)
            throws IOException {
        assertThat(reread(o -> o.satellite().constellation() == system
                        ? measured(o, phase * o.phaseCycles(), doppler * o.dopplerHz(), o.cn0DbHz())
                        : o))
                .isEqualTo(MadeUp.epochs());
        assertThat(notes).singleElement().asString().startsWith(name + " has the wrong sign");
    }

    @Test
    void aRightFileAndAWeakOneAreLeftAlone() throws IOException {
        assertThat(reread(o -> o)).isEqualTo(MadeUp.epochs());
        assertThat(notes).isEmpty();
        assertThat(strengths(reread(o -> measured(
                        o, o.phaseCycles(), o.dopplerHz(), o.satellite().number() % 6 * 3 + 4))))
                .containsOnly(4.0, 7.0, 10.0, 13.0, 16.0, 19.0);
        assertThat(notes).isEmpty();
    }

    @Test
    void strengthsOnAnotherScaleAreConvertedOrLeftOut() throws IOException {
        assertThat(strengths(reread(o -> measured(o, o.phaseCycles(), o.dopplerHz(), Math.floor(o.cn0DbHz() / 6)))))
                .containsOnly(33.0, 39.0, 45.0);
        assertThat(notes).singleElement().asString().contains("1 to 9", "20 dB-Hz mask");
        assertThat(strengths(reread(o -> measured(o, o.phaseCycles(), o.dopplerHz(), 4 * o.cn0DbHz()))))
                .containsOnly(Double.NaN);
        assertThat(notes).singleElement().asString().contains("too large to be in dB-Hz");
    }

    @ParameterizedTest
    @CsvSource({
        "N: GPS NAV DATA,GPS",
        "E: Galileo NAV DATA,GALILEO",
        "J: QZSS NAV DATA,QZSS",
        "N: GNSS NAV DATA    J: QZSS,QZSS"
    })
    void version2NavigationNamesItsSystemInEitherPlace(String type, Constellation system) throws IOException {
        String text = MadeUp.version2Navigation(type, system);
        String lettered = text.replaceAll("(?m)^   (?=[ -]\\d\\.\\d{12})", "    ")
                .replaceAll("(?m)^(?=\\d\\d 25 )", "" + system.letter());
        for (String form : List.of(text, lettered)) {
            assertThat(Samples.corrections(read(form), Ephemeris.class))
                    .hasSize(10)
                    .contains(MadeUp.ephemeris(new Satellite(system, 6)));
        }
    }

    @Test
    void ephemeridesComeBackAsTheyWereWritten() throws IOException {
        assertThat(Samples.corrections(read(MadeUp.RINEX_3_NAVIGATION.text()), Ephemeris.class))
                .containsExactlyInAnyOrderElementsOf(MadeUp.navigation().stream()
                        .filter(Ephemeris.class::isInstance)
                        .map(Ephemeris.class::cast)
                        .toList());
    }

    @Test
    void noAccuracyPredictionAndTheGlonassLnBitMeanUnhealthy() throws IOException {
        String gps = RinexNavigationWriter.text(List.of(MadeUp.ephemeris(Satellite.parse("G06"))));
        assertThat(healthy(gps.replace(" 2.000000000000E+00", " 8.192000000000E+03"), "G06"))
                .isFalse();
        String glonass = MadeUp.RINEX_3_NAVIGATION.text() + "    " + " 0.000000000000E+00".repeat(3);
        assertThat(healthy(glonass + " 4.000000000000E+00\n", "R03")).isFalse();
        assertThat(healthy(glonass + " 3.000000000000E+00\n", "R03")).isTrue();
        assertThat(healthy(glonass + " 9.999999999990E+08\n", "R03")).isTrue();
    }

    @Test
    void hatanakaWithoutSystemLettersGivesThePlainFilesEpochs() throws IOException {
        List<Epoch> epochs = Samples.epochs(read(MadeUp.HATANAKA.text()));
        assertThat(epochs).hasSize(MadeUp.EPOCHS).isEqualTo(Samples.epochs(read(MadeUp.RINEX_2_OBSERVATIONS.text())));
        assertThat(Samples.signal(epochs.get(2), "G05", "1C").codeM()).isEqualTo(21_000_002);
    }

    @Test
    void theAntennasTypeKeepsItsRadome() throws IOException {
        String text = MadeUp.RINEX_3_OBSERVATIONS
                .text()
                .replace(
                        MadeUp.header("", "ANT # / TYPE"),
                        MadeUp.header("12345               TRM59800.00     SCIS", "ANT # / TYPE"));
        assertThat(read(text).get(0).antennaType()).isEqualTo("TRM59800.00     SCIS");
    }

    @Test
    void aMarkerThatIsNotPhysicalIsAVirtualBase() throws IOException {
        String text = MadeUp.RINEX_3_OBSERVATIONS.text();
        String marked = text.replace(MadeUp.header("", "ANT # / TYPE"), MadeUp.header("NON_PHYSICAL", "MARKER TYPE"));

        assertThat(read(text).get(0).virtual()).isFalse();
        assertThat(read(marked).get(0).virtual()).isTrue();
    }

    private boolean healthy(String text, String satellite) throws IOException {
        return Samples.first(Samples.corrections(read(text), Ephemeris.class), satellite)
                .healthy();
    }

    private static Observation measured(Observation o, double phaseCycles, double dopplerHz, double cn0DbHz) {
        return new Observation(
                o.satellite(), o.signal(), o.codeM(), phaseCycles, dopplerHz, cn0DbHz, o.lockTimeS(), false);
    }

    private static Stream<Double> strengths(List<Epoch> epochs) {
        return epochs.stream().flatMap(epoch -> epoch.observations().stream()).map(Observation::cn0DbHz);
    }

    private List<Epoch> reread(UnaryOperator<Observation> change) throws IOException {
        List<Epoch> changed = MadeUp.epochs().stream()
                .map(epoch -> new Epoch(
                        epoch.gpsNs(), epoch.observations().stream().map(change).toList()))
                .toList();
        return Samples.epochs(read(RinexObservationWriter.text(changed, null)));
    }

    private List<Item> read(String text) throws IOException {
        try (Recording recording = new Recording(Files.writeString(folder.resolve("file"), text), 0)) {
            List<Item> items =
                    Stream.generate(recording::next).takeWhile(Objects::nonNull).toList();
            assertThat(recording.faults().first()).isEmpty();
            notes = recording.faults().notes();
            return items;
        }
    }
}
