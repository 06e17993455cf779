package io.fleetfix.cli;

import io.fleetfix.analysis.study.Drives;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** Solves a short simulated drive in the given folder, so that {@code fleetfix-prepare} learns which classes that takes. */
public final class Rehearsal {
    /** Long enough for a fix, and for the simulation's faulty satellite to raise an alert. */
    private static final int SECONDS = Simulation.FAULT_FROM_S + 10;

    private Rehearsal() {}

    public static void main(String[] args) throws IOException {
        Path folder = Path.of(args[0]);
        List<Input> inputs = new ArrayList<>();
        new Simulation(1, SECONDS, 1, 1)
                .withBaseThatMissesTheFault()
                .withoutSsr()
                .withDecodedEpochs()
                .inputs()
                .forEachRemaining(inputs::add);
        Drives.writeRinex(inputs, folder);
        Path packed = folder.resolve(Drives.ROVER_FILE + ".gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            Files.copy(folder.resolve(Drives.ROVER_FILE), out);
        }
        Fleetfix.main(new String[] {
            "solve",
            "--obs=" + packed,
            "--nav=" + folder.resolve(Drives.NAVIGATION_FILE),
            "--base=" + folder.resolve(Drives.BASE_FILE),
            "--out=" + folder.resolve("out")
        });
    }
}
