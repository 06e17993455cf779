package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that name one vehicle's recording and its reference, for a study. */
final class StudyDrive {
    /** A study holds its drive in memory. */
    private static final int MAX_EPOCHS = 100_000;

    @Mixin
    InputFlags inputs = new InputFlags();

    @Option(names = "--truth", paramLabel = "FILE", description = "Reference positions")
    @Nullable
    Path reference;

    /** From a file that holds these flags, as they would stand on a command line. */
    static StudyDrive read(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new BadInputException(file, "is not a file with a recording's flags");
        }
        try {
            StudyDrive drive = CommandLine.populateCommand(new StudyDrive(), "@" + file);
            if (drive.reference == null || drive.inputs.observations.isEmpty()) {
                throw new BadInputException(file, "needs --obs and --truth");
            }
            return drive;
        } catch (CommandLine.ParameterException bad) {
            throw new BadInputException(file, String.valueOf(bad.getMessage()));
        }
    }

    /** @param limitS how much of it, from its start; 0 for all */
    Truth truth(int limitS, Consumer<String> warnings) {
        if (reference == null || inputs.observations.isEmpty()) {
            throw new BadInputException(reference == null ? "--truth" : "--obs", "is missing");
        }
        Truth whole = Truth.read(reference, startGpsNs(), warnings);
        return limitS == 0 ? whole : whole.until(whole.places().firstKey() + (limitS - 1) * NS_PER_S);
    }

    /** When the first observation arrived. It dates a reference that has only times of day. */
    private long startGpsNs() {
        try (Archive archive = inputs.open()) {
            while (archive.hasNext()) {
                Input input = archive.next();
                if (input.topic() == Input.Topic.OBSERVATIONS) {
                    return GpsTime.ofUnixMs(input.receivedAtMs());
                }
            }
        }
        return 0;
    }

    Settings preferringItsSources(Settings settings) {
        try (Archive archive = inputs.open()) {
            return ArchiveCommand.preferring(settings, archive);
        }
    }

    /** Up to the reference's end. */
    List<Input> inputs(Settings settings, double moreLatencyS, Truth truth, Consumer<String> warnings) {
        List<Input> drive = new ArrayList<>();
        Set<String> vehicles = new HashSet<>();
        int epochs = 0;
        try (Archive archive = inputs.open(settings, moreLatencyS)) {
            while (archive.hasNext()) {
                Input input = archive.next();
                if (input.topic() == Input.Topic.OBSERVATIONS && !(input.payload() instanceof Payload.Imu)) {
                    if (!(input.payload() instanceof Payload.Upload upload)) {
                        throw new BadInputException(
                                input.key(), "a study needs the receiver's own file, not an export of its bytes");
                    }
                    if (upload.epoch() != null
                            && upload.epoch().gpsNs() > truth.places().lastKey() + NS_PER_S / 10) {
                        break;
                    }
                    vehicles.add(input.key());
                    epochs += upload.epoch() == null ? 0 : 1;
                }
                if (vehicles.size() > 1 || epochs > MAX_EPOCHS) {
                    throw new BadInputException(
                            "--obs", "a study takes one vehicle, and at most " + MAX_EPOCHS + " epochs; see --seconds");
                }
                drive.add(input);
            }
            archive.warnings().forEach(warnings);
        }
        if (epochs == 0) {
            throw truth.mismatch();
        }
        return drive;
    }
}
