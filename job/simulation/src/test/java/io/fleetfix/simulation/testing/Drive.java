package io.fleetfix.simulation.testing;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.feed.ArchiveFile;
import io.fleetfix.archive.feed.BasePositions;
import io.fleetfix.archive.feed.Feed;
import io.fleetfix.archive.feed.FeedOptions;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The real recordings, with the inputs that each is run with. */
public enum Drive {
    UCR(
            "ucr-2021-052",
            "--obs rover.obs.gz --nav broadcast.nav.gz --corrections corrections.ssr.gz --corrections ustec.21i.gz"),
    KAMAKURA("kamakura-2021-265", "--obs rover.obs.gz --nav broadcast.nav --corrections corrections.ssr"),
    CUT0("cut0-2015-194", "--obs rover.obs.gz --nav broadcast.nav --corrections corrections.ssr.gz"),
    WALK("fuerteventura-walk-2019", "--obs rover.ubx.gz --nav broadcast.nav.gz"),
    RIVERSIDE("ucr-riverside-2020", "--obs rover.obs.gz --nav broadcast.nav.gz --base base.obs.gz"),
    KLT("hk-klt-2021", "--obs rover.obs.gz --nav broadcast.nav.gz --base base.obs.gz"),
    TOKYO("tokyo-tsukishima-2020", "--obs rover.obs.gz --nav broadcast.nav.gz --base base.obs.gz"),
    TST("hk-tst-2021", "--obs rover.obs.gz --nav broadcast.nav.gz"),
    ROMA("roma-2026-037", "--obs rover.obs.gz --nav broadcast.nav");

    private static final Map<String, ArchiveFile.Role> ROLES = Map.of(
            "--obs", ArchiveFile.Role.OBSERVATIONS,
            "--nav", ArchiveFile.Role.NAVIGATION,
            "--corrections", ArchiveFile.Role.CORRECTIONS,
            "--base", ArchiveFile.Role.BASE,
            "--imu", ArchiveFile.Role.IMU);

    private final String folder;
    private final String inputs;

    Drive(String folder, String inputs) {
        this.folder = folder;
        this.inputs = inputs;
    }

    public Path file(String name) {
        return Shared.data(folder + "/" + name);
    }

    public List<String> command(String name) {
        return Stream.concat(
                        Stream.of(name),
                        Stream.of(inputs.split(" "))
                                .map(word -> word.startsWith("--")
                                        ? word
                                        : file(word).toString()))
                .toList();
    }

    /** The inputs as the job would get them. */
    public List<Input> inputs(String... moreFlags) {
        return read(Stream.concat(command("").stream().skip(1), Stream.of(moreFlags))
                .toArray(String[]::new));
    }

    /** The reference positions by second of week. */
    public NavigableMap<Double, Vector3> truth() {
        return truth(file("truth.csv"));
    }

    public static NavigableMap<Double, Vector3> truth(Path csv) {
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        try (CsvReader<NamedCsvRecord> rows = CsvReader.builder().ofNamedCsvRecord(csv)) {
            for (NamedCsvRecord row : rows) {
                truth.put(Double.valueOf(row.getField("gps_tow")), position(row.getFieldsAsMap()));
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return truth;
    }

    public static Vector3 position(Map<String, String> row) {
        return Geodetic.ofDegrees(
                        Double.parseDouble(row.get("lat_deg")),
                        Double.parseDouble(row.get("lon_deg")),
                        Double.parseDouble(row.get("height_m")))
                .ecefM();
    }

    /** Reads files that are named as on the command line, by {@code --flag value} or {@code --flag=value}. */
    public static List<Input> read(String... arguments) {
        List<ArchiveFile> files = new ArrayList<>();
        BasePositions positions = BasePositions.NONE;
        double latencyS = 0;
        long dateGpsNs = 0;
        Iterator<String> words = Stream.of(arguments)
                .flatMap(word -> word.startsWith("--") ? Stream.of(word.split("=", 2)) : Stream.of(word))
                .iterator();
        while (words.hasNext()) {
            String flag = words.next();
            String value = words.next();
            switch (flag) {
                case "--latency" -> latencyS = Double.parseDouble(value);
                case "--date" ->
                    dateGpsNs = GpsTime.ofCalendar(LocalDate.parse(value).atTime(LocalTime.NOON));
                case "--base-position" -> {
                    double[] ecefM = Stream.of(value.split(","))
                            .mapToDouble(Double::parseDouble)
                            .toArray();
                    positions = new BasePositions(Map.of(), new Vector3(ecefM[0], ecefM[1], ecefM[2]));
                }
                default -> files.add(new ArchiveFile(requireNonNull(ROLES.get(flag), flag), null, Path.of(value)));
            }
        }
        List<Input> all = new ArrayList<>();
        try (Archive feed = new Feed(files, new FeedOptions(positions, latencyS, dateGpsNs, false))) {
            feed.forEachRemaining(all::add);
        }
        return all;
    }
}
