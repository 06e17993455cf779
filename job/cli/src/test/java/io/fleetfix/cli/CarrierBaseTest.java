package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.estimation.integrity.Hypothesis;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The virtual base with carrier phase, decoded and used by RTKLIB. */
class CarrierBaseTest {
    @TempDir
    static Path folder;

    private static Path clas;

    private record Position(boolean fixed, Hypothesis.Margin error) {}

    /** Two kilometres from Kamakura, and six from Fujisawa. */
    @BeforeAll
    static void writeClasBase() throws Exception {
        clas = base(Drive.KAMAKURA_CLAS, "35.33,139.53,60", "2021/09/22");
    }

    @ParameterizedTest
    @EnumSource(names = {"KAMAKURA_CLAS", "FUJISAWA_CLAS"})
    void rtklibsDefaultsGetWithinADecimetreFromClas(Drive drive) throws Exception {
        assertThat(rtklib(drive, clas, "pos1-posmode=kinematic\npos1-navsys=57"))
                .filteredOn(position -> position.error().horizontalM() < 0.1)
                .hasSizeGreaterThan(drive.truth().size() * 9 / 10);
    }

    /** These fixes include Galileo's E5b, which CLAS does not send. */
    @ParameterizedTest
    @EnumSource(names = {"KAMAKURA_CLAS", "FUJISAWA_CLAS"})
    void aRealBasesSettingsFixRightlyOnClas(Drive drive) throws Exception {
        assertThat(rtklib(drive, clas, Shared.text("kamakura-2021-265/rtklib-rtk.conf")))
                .filteredOn(Position::fixed)
                .hasSizeGreaterThan(20)
                .allMatch(position -> position.error().horizontalM() < 0.1);
    }

    /** Seven satellites fit wrong integers 0.35 m off. With these settings, so do they on the provider's own base. */
    @Test
    void evenALowRatioFixesNothingOnTooFewSatellites() throws Exception {
        Drive drive = Drive.BAYAREA_SPARTN;
        Path base = base(drive, "37.5028486,-122.2752332,14.8", "2020/03/17");

        assertThat(rtklib(drive, base, """
                        pos1-posmode=kinematic
                        pos2-armode=fix-and-hold
                        pos2-arthres=1.5
                        stats-errphase=0.01
                        stats-errphaseel=0.005
                        stats-eratio1=50
                        stats-eratio2=50
                        stats-prnbias=0.001""")).hasSizeGreaterThan(900).noneMatch(Position::fixed);
    }

    /**
     * CLAS corrects G05's clock by up to 4 cm at a time, and G18's by 2 mm. E26's slant delay grows by 6 cm from one
     * update to the next, against E27's.
     */
    @Test
    void clasPhasesDoNotStepAndThoseOfAWanderingClockAreMarked() throws IOException {
        Set<String> marked = new HashSet<>();
        List<Double> geometryFreeM = new ArrayList<>();
        try (Recording recording = new Recording(clas, GpsTime.ofWeek(2176, 282_000))) {
            for (Item item; (item = recording.next()) != null && GpsTime.secondsOfWeek(item.gpsNs()) < 282_960; ) {
                item.epoch().observations().stream()
                        .filter(Observation::halfCycle)
                        .forEach(one -> marked.add(one.satellite().toString()));
                if (GpsTime.secondsOfWeek(item.gpsNs()) >= 282_600) {
                    geometryFreeM.add(geometryFreeM(item.epoch(), "E26") - geometryFreeM(item.epoch(), "E27"));
                }
            }
        }
        assertThat(marked).contains("G05", "G13", "G15").doesNotContain("G18", "G23", "G24", "E07", "E26", "E27");
        assertThat(IntStream.range(1, 360).mapToDouble(i -> abs(geometryFreeM.get(i) - geometryFreeM.get(i - 1))))
                .allMatch(stepM -> stepM < 0.012);
    }

    private static double geometryFreeM(Epoch epoch, String satellite) {
        return epoch.observations().stream()
                .filter(one -> one.band() != 7)
                .filter(one -> one.satellite().toString().equals(satellite))
                .mapToDouble(
                        one -> one.phaseCycles() * SPEED_OF_LIGHT_M_PER_S / (one.band() == 1 ? 1575.42e6 : -1176.45e6))
                .sum();
    }

    /** Gives the stream, and leaves RTKLIB's RINEX of it beside it. */
    private static Path base(Drive drive, String place, String day) throws Exception {
        Path stream = folder.resolve(drive + ".rtcm3");
        VirtualBaseFiles.write(drive, stream, Path.of(stream + ".obs"), day + " 06:00:00", "--carrier", "--at", place);
        return stream;
    }

    private static List<Position> rtklib(Drive drive, Path base, String options) throws Exception {
        Path config =
                Files.writeString(folder.resolve("rtk.conf"), options + "\nant2-postype=rinexhead\nout-timeform=tow\n");
        Map<Double, Vector3> truth = drive.truth();
        return Shared.run(
                        "rnx2rtkp",
                        "-k",
                        config.toString(),
                        "-e",
                        unpacked(drive, "rover.obs"),
                        base + ".obs",
                        unpacked(drive, "broadcast.nav"))
                .lines()
                .filter(line -> !line.startsWith("%"))
                .map(line -> Stream.of(line.strip().split(" +"))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .filter(row -> truth.containsKey(row[1]))
                .map(row -> new Position(
                        row[5] == 1,
                        Hypothesis.Margin.of(
                                LocalFrame.at(truth.get(row[1])).offsetNedM(new Vector3(row[2], row[3], row[4])))))
                .toList();
    }

    private static String unpacked(Drive drive, String name) throws IOException {
        return Files.write(
                        folder.resolve(name),
                        Shared.bytes(drive.file(name + ".gz").toString()))
                .toString();
    }
}
