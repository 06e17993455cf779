package io.fleetfix.cli;

import static java.lang.Math.abs;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.feed.ArchiveFile;
import io.fleetfix.archive.feed.BasePositions;
import io.fleetfix.archive.feed.Feed;
import io.fleetfix.archive.feed.FeedOptions;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.export.ExportArchive;
import java.io.File;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that name an archive. */
final class InputFlags {
    private static final int MAX_NAME_CHARS = 200;

    @Option(
            names = "--obs",
            paramLabel = "[VEHICLE=]FILE",
            description =
                    "A vehicle's observations: UBX, RTCM 3, RINEX or an export. Files with one name are one vehicle's logs")
    List<String> observations = new ArrayList<>();

    @Option(names = "--nav", paramLabel = "FILE", description = "Ephemerides for all vehicles: RINEX, UBX or RTCM 3")
    List<String> navigation = new ArrayList<>();

    @Option(
            names = "--corrections",
            paramLabel = "[SOURCE=]FILE|DIR",
            description =
                    "SSR as RTCM, SPARTN, L6 or UBX; ionosphere, bias and other products. Of several providers the first is preferred")
    List<String> corrections = new ArrayList<>();

    @Option(names = "--base", paramLabel = "[SOURCE=]FILE", description = "A base station's observations")
    List<String> bases = new ArrayList<>();

    @Option(names = "--imu", paramLabel = "[VEHICLE=]FILE", description = "A vehicle's IMU samples, as CSV")
    List<String> imus = new ArrayList<>();

    @Option(
            names = "--base-position",
            paramLabel = "[SOURCE=]LAT,LON,HEIGHT",
            description = "A base's antenna, in place of its file's: degrees and ellipsoidal metres, or ECEF X,Y,Z")
    List<String> basePositions = new ArrayList<>();

    @Option(names = "--latency", paramLabel = "SECONDS", description = "Delay SSR and base corrections by this much")
    double latencyS;

    @Option(
            names = "--date",
            paramLabel = "YYYY-MM-DD",
            description = "The day of the recording, if no input says its week")
    @Nullable
    LocalDate date;

    @Mixin
    KeyFlag keys = new KeyFlag();

    Archive open() {
        return open(0);
    }

    Archive open(double moreLatencyS) {
        return open(Settings.DEFAULT, moreLatencyS);
    }

    /** The settings say how long an epoch waits, which decides when a base's epoch must arrive. */
    Archive open(Settings settings, double moreLatencyS) {
        FeedOptions options = options(settings, givenPositions(), moreLatencyS);
        List<ArchiveFile> files = files();
        List<Path> exports = files.stream()
                .flatMap(file -> ExportArchive.within(file.path()).stream())
                .distinct()
                .toList();
        if (!exports.isEmpty()) {
            requireExportsAlone(files);
            return new ExportArchive(exports);
        }
        return new Feed(files, options);
    }

    List<ArchiveFile> files() {
        List<ArchiveFile> files = new ArrayList<>();
        observations.forEach(argument -> files.add(file(ArchiveFile.Role.OBSERVATIONS, argument)));
        navigation.forEach(argument -> files.add(file(ArchiveFile.Role.NAVIGATION, argument)));
        corrections.forEach(argument -> files.add(file(ArchiveFile.Role.CORRECTIONS, argument)));
        bases.forEach(argument -> files.add(file(ArchiveFile.Role.BASE, argument)));
        imus.forEach(argument -> files.add(file(ArchiveFile.Role.IMU, argument)));
        return files;
    }

    FeedOptions options(Settings settings, BasePositions positions, double moreLatencyS) {
        if (!(latencyS >= 0 && latencyS <= 86_400)) {
            throw new BadInputException("--latency", "must be from 0 to 86400 seconds");
        }
        return new FeedOptions(
                positions, latencyS + moreLatencyS, noonGpsNs(date), settings.get(Settings.LAG) == 0, keys.read());
    }

    BasePositions givenPositions() {
        Map<String, Vector3> named = new TreeMap<>();
        for (String argument : basePositions) {
            int split = argument.lastIndexOf('=');
            Vector3 ecefM = position("--base-position", argument.substring(split + 1));
            if (split <= 0 && basePositions.size() == 1) {
                return new BasePositions(Map.of(), ecefM);
            }
            if (split <= 0 || named.put(argument.substring(0, split), ecefM) != null) {
                throw new BadInputException(
                        "--base-position", "with several, give each as SOURCE=X,Y,Z, and each source once");
            }
        }
        return new BasePositions(named, null);
    }

    private void requireExportsAlone(List<ArchiveFile> files) {
        for (ArchiveFile file : files) {
            if (ExportArchive.within(file.path()).isEmpty()
                    || file.name() != null
                    || latencyS != 0
                    || !basePositions.isEmpty()) {
                throw new BadInputException(
                        file.path(),
                        "an export is replayed as it ran live: with no other files, names, --latency or --base-position");
            }
        }
    }

    /** 0 for no date. */
    static long noonGpsNs(@Nullable LocalDate date) {
        if (date != null && (date.getYear() < 1981 || date.getYear() > 2199)) {
            throw new BadInputException("--date", "must be from 1981 to 2199");
        }
        return date == null ? 0 : GpsTime.ofCalendar(date.atTime(LocalTime.NOON));
    }

    /** Names and paths may both hold an equals sign, so the split is where the rest is a file. */
    static ArchiveFile file(ArchiveFile.Role role, String argument) {
        int split = new File(argument).exists() ? -1 : argument.indexOf('=', 1);
        for (int at = split; at > 0; at = argument.indexOf('=', at + 1)) {
            if (new File(argument.substring(at + 1)).exists()) {
                split = at;
                break;
            }
        }
        if (split > MAX_NAME_CHARS) {
            throw new BadInputException(
                    argument.substring(split + 1),
                    "its name is longer than the limit of " + MAX_NAME_CHARS + " characters");
        }
        return new ArchiveFile(
                role, split < 0 ? null : argument.substring(0, split), Path.of(argument.substring(split + 1)));
    }

    static Vector3 position(String flag, String text) {
        String[] parts = text.strip().split("[,\\s]+", -1);
        if (parts.length == 3 && Stream.of(parts).allMatch(part -> part.matches("[-+]?\\d+(\\.\\d*)?"))) {
            Vector3 given = new Vector3(
                    Double.parseDouble(parts[0]), Double.parseDouble(parts[1]), Double.parseDouble(parts[2]));
            Vector3 ecefM = abs(given.x()) <= 90 && abs(given.y()) <= 360
                    ? Geodetic.ofDegrees(given.x(), given.y(), given.z()).ecefM()
                    : given;
            if (Geodetic.of(ecefM).isNearSurface()) {
                return ecefM;
            }
        }
        throw new BadInputException(flag, "'" + text + "' is not LAT,LON,HEIGHT or X,Y,Z near the Earth's surface");
    }
}
