package io.fleetfix.cli;

import static java.lang.Math.min;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Iterator;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A simulated fleet through the real job. */
@Command(
        name = "demo",
        sortOptions = false,
        description = "Run a simulated fleet through embedded Kafka and Flink, and print its accuracy.")
final class DemoCommand extends Subcommand {
    private static final int VEHICLES = 8;
    private static final int SECONDS = 240;
    private static final int WATCHED = 25;
    private static final int MAX_WATCHED = 10_000;

    /** The broker keeps all that is shown, so a show ends after this many epochs, or a day. */
    private static final int MAX_WATCHED_EPOCHS = 2_000_000;

    @Mixin
    EngineFlags engine = new EngineFlags();

    @Option(names = "--out", paramLabel = "DIR", description = "Also write solutions.csv and alerts.jsonl here")
    @Nullable
    Path out;

    @Mixin
    WatchFlags watching = new WatchFlags();

    @Option(names = "--vehicles", paramLabel = "N", description = "With --watch: the fleet's size (default 25)")
    @Nullable
    Integer watched;

    @Override
    public Integer call() throws IOException {
        PrintWriter screen = screen();
        Settings settings = engine.settings();
        if (watching.watch) {
            watch(settings, watched == null ? WATCHED : watched);
            return 0;
        }
        if (watched != null) {
            throw new BadInputException("--vehicles", "goes with --watch");
        }
        Simulation simulation = new Simulation(VEHICLES, SECONDS, 1, 1).withBaseThatMissesTheFault();
        screen.printf(
                Locale.ROOT,
                "Simulated data: %d vehicles send UBX bytes for %d s, with multipath and cycle slips. A base station corrects them.%n",
                VEHICLES,
                SECONDS);
        screen.printf(
                Locale.ROOT,
                "The vehicles' codes of %s are %.0f m wrong from second %d to %d. Kafka and Flink are real.%n%n",
                simulation.faultySatellite(),
                Simulation.FAULT_M,
                Simulation.FAULT_FROM_S,
                Simulation.FAULT_UNTIL_S);
        try (ResultFolder folder =
                out == null ? null : new ResultFolder(out, settings.get(Settings.EXPLAIN), Set.of())) {
            Scorecard scorecard = new Scorecard(simulation, folder);
            Summary summary = new Summary(scorecard);
            try (ProgressBar bar = new ProgressBar(errors())) {
                ReplayCommand.replay(null, settings, engine.parallelism, simulation.inputs(), summary, bar);
            }
            if (folder != null) {
                folder.commit();
            }
            scorecard.print(screen);
            summary.print(screen);
        }
        return 0;
    }

    private void watch(Settings settings, int vehicles) throws IOException {
        if (vehicles < 1 || vehicles > MAX_WATCHED) {
            throw new BadInputException("--vehicles", "must be from 1 to " + MAX_WATCHED);
        }
        Simulation simulation = new Simulation(
                        vehicles, 0, 1, 1, GpsTime.ofUnixMs((Instant.now().getEpochSecond() + 5) * 1000))
                .withBaseThatMissesTheFault()
                .withMishaps()
                .withImus(number -> number == 5);
        screen().printf(
                        Locale.ROOT,
                        "Simulated data: %d vehicles and a base station. Some drive among towers or through a tunnel, car-5 with an IMU, and %s is faulty from second %d to %d.%n",
                        vehicles,
                        simulation.faultySatellite(),
                        Simulation.FAULT_FROM_S,
                        Simulation.FAULT_UNTIL_S);
        Iterator<Input> inputs = IntStream.range(-Simulation.LEAD_S, min(86_400, MAX_WATCHED_EPOCHS / vehicles))
                .boxed()
                .flatMap(second -> simulation.at(second).stream())
                .iterator();
        watching.play(engine, settings, inputs, 1, this);
    }
}
