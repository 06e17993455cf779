package io.fleetfix.analysis.study;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** RTKLIB's {@code rnx2rtkp}, from the path, with the options of one file. */
record Rnx2rtkp(Path options) {

    /** These follow the user's options, and so overrule them. */
    private static final String OUTPUT_FORMAT = """

            out-solformat=llh
            out-timesys=gpst
            out-timeform=tow
            out-degform=deg
            out-fieldsep=
            out-height=ellipsoidal
            """;

    /** Solves what {@link Drives#writeRinex} left in this folder, and adds {@code rtklib.pos} to it. */
    List<Solution> solve(Path folder) {
        Path positions = folder.resolve("rtklib.pos");
        try {
            Path used = Files.writeString(folder.resolve("rtklib.conf"), TextFiles.read(options) + OUTPUT_FORMAT);
            Files.deleteIfExists(positions);
            Process process = new ProcessBuilder(
                            "rnx2rtkp",
                            "-k",
                            used.toFile().getName(),
                            "-o",
                            positions.toFile().getName(),
                            Drives.ROVER_FILE,
                            Drives.BASE_FILE,
                            Drives.NAVIGATION_FILE)
                    .directory(folder.toFile())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            if (process.onExit().join().exitValue() != 0 || !Files.exists(positions)) {
                throw new BadInputException(options, "rnx2rtkp wrote no positions with these options");
            }
            return Files.readAllLines(positions).stream()
                    .filter(line -> !line.startsWith("%") && !line.isBlank())
                    .map(line -> solution(line.strip().split("\\s+", -1)))
                    .toList();
        } catch (IOException | IllegalArgumentException failure) {
            throw new BadInputException(
                    "--rtklib", "needs a readable options file and rnx2rtkp on the path: " + failure.getMessage());
        }
    }

    /** Week, second, latitude, longitude, height and quality. It gives no protection level. */
    private static Solution solution(String[] fields) {
        Carrier carrier =
                switch (fields[5]) {
                    case "1" -> Carrier.FIXED;
                    case "2" -> Carrier.FLOAT;
                    default -> Carrier.NONE;
                };
        return new SolutionBuilder("", Integer.parseInt(fields[0]), Double.parseDouble(fields[1]))
                .position(
                        Mode.DGNSS,
                        Double.parseDouble(fields[2]),
                        Double.parseDouble(fields[3]),
                        Double.parseDouble(fields[4]))
                .carrier(carrier)
                .build();
    }
}
