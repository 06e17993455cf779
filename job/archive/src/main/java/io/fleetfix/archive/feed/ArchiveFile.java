package io.fleetfix.archive.feed;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Format;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file that the user named, and what for.
 *
 * @param name the vehicle or the source; null to take it from the file
 */
public record ArchiveFile(Role role, @Nullable String name, Path path) {

    /** What a file is given as. */
    public enum Role {
        NAVIGATION("--nav", "ephemerides"),
        CORRECTIONS("--corrections", "corrections"),
        BASE("--base", "observations"),
        IMU("--imu", "IMU samples"),
        OBSERVATIONS("--obs", "observations");

        final String flag;
        final String content;

        Role(String flag, String content) {
            this.flag = flag;
            this.content = content;
        }

        /** This role if it can take such a file, else the one that can; null for a track, which is no input. */
        @Nullable
        Role fitting(Format format) {
            return switch (format) {
                case RECEIVER_STREAM -> this == IMU ? OBSERVATIONS : this;
                case IMU_TABLE -> IMU;
                case RINEX_OBSERVATIONS, HATANAKA -> this == BASE ? this : OBSERVATIONS;
                case RINEX_NAVIGATION -> this == CORRECTIONS ? this : NAVIGATION;
                default -> format.holdsPositions() ? null : CORRECTIONS;
            };
        }
    }

    private static final Pattern ENDINGS = Pattern.compile("(?i)(?<=.)(\\.[a-z0-9]{1,5})?(\\.(gz|z|zip|bz2|xz))*$");

    /** The file's name without its endings. */
    String stem() {
        return ENDINGS.matcher(String.valueOf(path.getFileName())).replaceFirst("");
    }

    String nameOrStem() {
        return name != null ? name : stem();
    }

    /** This IMU log under its vehicle's name: the one given, else that of the only vehicle, else the file's own. */
    ArchiveFile inVehicleOf(List<ArchiveFile> files) {
        List<String> vehicles = files.stream()
                .filter(file -> file.role == Role.OBSERVATIONS)
                .map(ArchiveFile::nameOrStem)
                .distinct()
                .toList();
        String vehicle = name != null ? name : vehicles.size() == 1 ? vehicles.get(0) : stem();
        if (!vehicles.contains(vehicle)) {
            throw new BadInputException(
                    path, "no --obs is of a vehicle '" + vehicle + "'; name the vehicle with --imu VEHICLE=FILE");
        }
        return new ArchiveFile(role, vehicle, path);
    }
}
