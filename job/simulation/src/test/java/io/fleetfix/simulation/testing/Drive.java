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
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The real recordings, with the inputs and settings that each is run with. */
public enum Drive {
    UCR("ucr-2021-052", Flags.ALONE + " --corrections corrections.ssr.gz --corrections ustec.21i.gz"),
    KAMAKURA("kamakura-2021-265", "--obs rover.obs.gz --nav broadcast.nav --corrections corrections.ssr"),
    CUT0("cut0-2015-194", "--obs rover.obs.gz --nav broadcast.nav --corrections corrections.ssr.gz"),
    AIRA("aira-2026-142", Flags.ALONE + " --corrections corrections.rtcm3.gz"),
    FUJISAWA(
            "fujisawa-ppp-2026",
            Flags.ALONE + " --corrections orbit.sp3.gz --corrections clock.clk.gz --corrections bias.bia.gz"
                    + " --corrections antennas.atx.gz"),
    HAS("tokyo-has-2026-162", Flags.ALONE + " --corrections corrections.ubx.gz"),

    KAMAKURA_CLAS("kamakura-clas-2021-265", Flags.ALONE + Flags.CLAS),
    KAMAKURA_CLAS_LATE("kamakura-clas-2021-265", Flags.ALONE + Flags.CLAS + " --latency=30"),
    FUJISAWA_CLAS("fujisawa-clas-2021-265", Flags.ALONE + Flags.CLAS),
    BAYAREA_SPARTN("bayarea-spartn-2020-077", Flags.ALONE + " --corrections corrections.spartn.gz"),

    WALK("fuerteventura-walk-2019", "--obs rover.ubx.gz --nav broadcast.nav.gz"),
    TST("hk-tst-2021", Flags.ALONE),
    ROMA("roma-2026-037", "--obs rover.obs.gz --nav broadcast.nav"),
    BEIJING("beijing-elevated-2025", Flags.ALONE),
    AIRA_ALONE("aira-2026-142", Flags.ALONE),
    FUJISAWA_ALONE("fujisawa-ppp-2026", Flags.ALONE),
    HAS_ALONE("tokyo-has-2026-162", Flags.ALONE),
    KAMAKURA_CLAS_ALONE("kamakura-clas-2021-265", Flags.ALONE),
    FUJISAWA_CLAS_ALONE("fujisawa-clas-2021-265", Flags.ALONE),
    BAYAREA_ALONE("bayarea-spartn-2020-077", Flags.ALONE),
    AFTERNOON("../cases/16-afternoon-ionosphere", "--obs rover.rtcm3.gz"),

    RIVERSIDE("ucr-riverside-2020", Flags.WITH_BASE),
    RIVERSIDE_SURVEYED("ucr-riverside-2020", Flags.WITH_BASE + Flags.RIVERSIDE_BASE),
    RIVERSIDE_LATE("ucr-riverside-2020", Flags.WITH_BASE + Flags.RIVERSIDE_BASE + " --latency=10"),
    KAMAKURA_RTK(
            "kamakura-2021-265",
            "--obs rover.obs.gz --nav broadcast.nav --base base.obs.gz"
                    + " --base-position=-3959400.631,3385704.533,3667523.111"),
    KLT("hk-klt-2021", Flags.WITH_BASE),
    TOKYO("tokyo-tsukishima-2020", Flags.WITH_BASE),
    TOKYO_IMU("tokyo-tsukishima-2020", Flags.WITH_BASE + " --imu imu.csv.gz"),
    NAGOYA("nagoya-static-2024", Flags.WITH_BASE),
    ESTATE("galway-estate-2018", Flags.WITH_BASE),
    RIVER("galway-river-2018", Flags.WITH_BASE),
    BAYAREA_VRS("bayarea-spartn-2020-077", Flags.ALONE + " --base vrs.obs.gz"),
    LAOS("laos-static-2025", Flags.WITH_BASE),
    EBRE("ebre-115km-2002", Flags.WITH_BASE, "corrections.base_range_km = 150"),
    TIBET(
            "tibet-gorge-2026",
            "--obs rover.rtcm3.gz --base base.rtcm3.gz --base-position=-493098.9656,5551406.1395,3092553.2276"),

    TIBET_WORST_HOURS(
            "../cases/17-wrong-fix-weak-signals",
            "--obs rover.rtcm3.gz --base base.rtcm3.gz --base-position=-493098.9656,5551406.1395,3092553.2276"),
    ROVER_1_HZ("../cases/19-ten-hertz-rover", "--obs rover-1hz.obs.gz --nav broadcast.nav.gz --base base.rtcm3.gz"),
    ROVER_10_HZ("../cases/19-ten-hertz-rover", "--obs rover-10hz.obs.gz --nav broadcast.nav.gz --base base.rtcm3.gz"),
    MOVING_BASE("../cases/22-moving-base-slow-position", Flags.ALONE),
    BASE_TWO_RATES("../cases/20-constellations-at-different-rates", Flags.ALONE + " --base base.rtcm3.gz"),
    BASE_IN_TURN("../cases/21-lost-frames-taken-for-wrong-time", Flags.ALONE + " --base base-in-turn.rtcm3.gz"),
    BASE_LOSSY("../cases/21-lost-frames-taken-for-wrong-time", Flags.ALONE + " --base base-lossy.rtcm3.gz");

    /** An enum's constants cannot refer to its own static fields. */
    private static final class Flags {
        static final String ALONE = "--obs rover.obs.gz --nav broadcast.nav.gz";
        static final String WITH_BASE = ALONE + " --base base.obs.gz";
        static final String CLAS = " --corrections corrections.l6.gz --corrections clas_grid.def";
        static final String RIVERSIDE_BASE = " --base-position=-2430697.699,-4704189.201,3544329.103";
    }

    private static final Map<List<Object>, Outcome> OUTCOMES = new HashMap<>();

    private static final Map<String, ArchiveFile.Role> ROLES = Map.of(
            "--obs", ArchiveFile.Role.OBSERVATIONS,
            "--nav", ArchiveFile.Role.NAVIGATION,
            "--corrections", ArchiveFile.Role.CORRECTIONS,
            "--base", ArchiveFile.Role.BASE,
            "--imu", ArchiveFile.Role.IMU);

    private final String folder;
    private final String inputs;
    private final String settings;

    Drive(String folder, String inputs) {
        this(folder, inputs, "");
    }

    Drive(String folder, String inputs, String settings) {
        this.settings = settings;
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

    /** With its bases vouched for. Solved once for all the tests that ask, so they must not change it. */
    public Outcome outcome(String carrier) {
        return OUTCOMES.computeIfAbsent(List.of(this, carrier), any -> Outcome.of(inputs(), settings(carrier)));
    }

    public Settings settings(String carrier) {
        return Settings.parse(settings).with("carrier", carrier).with("corrections.surveyed", "*");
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
                    int split = value.indexOf('=');
                    double[] ecefM = Stream.of(value.substring(split + 1).split(","))
                            .mapToDouble(Double::parseDouble)
                            .toArray();
                    Vector3 antennaEcefM = new Vector3(ecefM[0], ecefM[1], ecefM[2]);
                    positions = split < 0
                            ? new BasePositions(Map.of(), antennaEcefM)
                            : new BasePositions(Map.of(value.substring(0, split), antennaEcefM), null);
                }
                default -> {
                    int split = value.indexOf('=');
                    String name = split < 0 ? null : value.substring(0, split);
                    files.add(new ArchiveFile(
                            requireNonNull(ROLES.get(flag), flag), name, Path.of(value.substring(split + 1))));
                }
            }
        }
        List<Input> all = new ArrayList<>();
        try (Archive feed = new Feed(files, new FeedOptions(positions, latencyS, dateGpsNs, false))) {
            feed.forEachRemaining(all::add);
        }
        return all;
    }
}
