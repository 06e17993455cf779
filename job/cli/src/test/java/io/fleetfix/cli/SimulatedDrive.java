package io.fleetfix.cli;

import io.fleetfix.analysis.study.Drives;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One simulated car with a base, as the files of a recording: rover.obs, broadcast.nav, base.obs and truth.csv. */
record SimulatedDrive(Path folder, NavigableMap<Double, Vector3> truth) {

    static SimulatedDrive write(Path folder, int seconds) throws IOException {
        return write(folder, seconds, 1, Simulation.START_GPS_NS);
    }

    static SimulatedDrive write(Path folder, int seconds, long seed, long startGpsNs) throws IOException {
        Simulation simulation = new Simulation(1, seconds, 1, seed, startGpsNs)
                .withBase()
                .withoutSsr()
                .withDecodedEpochs();
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        Drives.writeRinex(inputs, folder);
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        List<String> rows = new ArrayList<>(List.of("gps_week,gps_tow,lat_deg,lon_deg,height_m"));
        for (int second = 0; second < seconds; second++) {
            long gpsNs = startGpsNs + GpsTime.nanos(second);
            Vector3 ecefM = simulation.truthEcefM("car-1", gpsNs);
            Geodetic place = Geodetic.of(ecefM);
            truth.put(GpsTime.secondsOfWeek(gpsNs), ecefM);
            rows.add(String.format(
                    Locale.ROOT,
                    "%d,%.3f,%.9f,%.9f,%.4f",
                    GpsTime.week(gpsNs),
                    GpsTime.secondsOfWeek(gpsNs),
                    Math.toDegrees(place.latRad()),
                    Math.toDegrees(place.lonRad()),
                    place.heightM()));
        }
        Files.write(folder.resolve("truth.csv"), rows);
        return new SimulatedDrive(folder, truth);
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    /** A command with this drive's --obs, --nav and --base. */
    List<String> command(String... words) {
        return Stream.concat(
                        Stream.of(words),
                        Stream.of(
                                "--obs", file(Drives.ROVER_FILE).toString(),
                                "--nav", file(Drives.NAVIGATION_FILE).toString(),
                                "--base", file(Drives.BASE_FILE).toString()))
                .toList();
    }

    /** The inputs as the job would get them. */
    List<Input> inputs(String... moreFlags) {
        return Drive.read(command(moreFlags).toArray(String[]::new));
    }
}
