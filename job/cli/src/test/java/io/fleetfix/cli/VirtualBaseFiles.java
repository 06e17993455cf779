package io.fleetfix.cli;

import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Makes a virtual base from a recording's corrections, as a user of RTKLIB would. */
final class VirtualBaseFiles {
    private VirtualBaseFiles() {}

    /**
     * Writes the stream, and RTKLIB's RINEX of it.
     *
     * @param near a date and a time near the recording's, as {@code convbin} takes them
     */
    static void write(Drive drive, Path stream, Path rinex, String near, String... flags) throws Exception {
        List<String> command = drive.command("virtual-base");
        // The first flag after the command names the rover's observations, which a base does not need.
        List<String> words = new ArrayList<>(command.subList(0, 1));
        words.addAll(command.subList(3, command.size()));
        words.addAll(List.of(flags));
        Cli.run(words, "--out", stream).succeeded();
        String[] time = near.split(" ");
        Shared.run(
                "convbin",
                "-r",
                "rtcm3",
                "-tr",
                time[0],
                time[1],
                "-v",
                "3.04",
                "-o",
                rinex.toString(),
                stream.toString());
    }
}
