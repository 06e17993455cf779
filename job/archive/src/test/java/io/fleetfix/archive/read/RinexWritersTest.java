package io.fleetfix.archive.read;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.write.RinexNavigationWriter;
import io.fleetfix.archive.write.RinexObservationWriter;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RinexWritersTest {
    @TempDir
    Path folder;

    @Test
    void aLockTimeThatStartsAgainIsWrittenAsASlip() throws IOException {
        double[] lockTimesS = {5, 6, 0.5, 1.5};
        Vector3 antennaEcefM = new Vector3(4_177_000.1234, 857_000.5, 4_728_000.25);
        List<Epoch> epochs = IntStream.range(0, lockTimesS.length)
                .mapToObj(i -> new Epoch(
                        Samples.time("2025-06-02T12:0" + i + ":59.99999996"),
                        List.of(new Observation(
                                Satellite.parse("E11"), "7Q", 2.3e7, -1.25, Double.NaN, 41, lockTimesS[i], i == 3))))
                .toList();
        String text = RinexObservationWriter.text(epochs, antennaEcefM);
        assertThat(text)
                .contains("> 2025 06 02 12 03  0.0000000  0  1\n"
                        + "E11  23000000.000          -1.2501                         41.000\n");

        List<Item> items = Samples.items(Files.writeString(folder.resolve("base.obs"), text), 0);
        assertThat(items.get(0).antennaEcefM()).isEqualTo(antennaEcefM);
        assertThat(Samples.epochs(items))
                .map(epoch -> epoch.observations().get(0))
                .map(one -> (one.lockTimeS() == 0 ? "slip" : "") + (one.halfCycle() ? "half" : ""))
                .containsExactly("", "", "slip", "half");
    }

    @Test
    void rtklibFindsTheSamePositionsInARewrittenRecording() throws Exception {
        String obs = "kamakura-2021-265/rover.obs.gz";
        String nav = "kamakura-2021-265/broadcast.nav";
        String observations = RinexObservationWriter.text(Samples.epochs(obs), null);
        String navigation = RinexNavigationWriter.text(Samples.corrections(nav, Correction.class));
        // RTKLIB weighs by the broadcast accuracy, which an ephemeris does not keep. So both files get the same one.
        Map<String, Vector3> original =
                rtklib(Shared.text(obs), Shared.text(nav).replace("2.800000000000E+00", "2.000000000000E+00"));
        Map<String, Vector3> rewritten = rtklib(observations, navigation);
        assertThat(rewritten).hasSizeGreaterThan(350).containsOnlyKeys(original.keySet());
        rewritten.forEach((time, ecefM) ->
                assertThat(ecefM.minus(original.get(time)).norm()).as(time).isLessThan(0.001));
    }

    private Map<String, Vector3> rtklib(String observations, String navigation) throws Exception {
        Path obs = Files.writeString(folder.resolve("rover.obs"), observations);
        Path nav = Files.writeString(folder.resolve("rover.nav"), navigation);
        return Shared.run("rnx2rtkp", "-p", "0", "-e", "-sys", "G,R,E,C,J", obs.toString(), nav.toString())
                .lines()
                .filter(line -> !line.startsWith("%"))
                .map(Fields::words)
                .collect(Collectors.toMap(
                        w -> w[1], w -> new Vector3(Fields.number(w[2]), Fields.number(w[3]), Fields.number(w[4]))));
    }
}
