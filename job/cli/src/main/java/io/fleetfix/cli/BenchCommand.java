package io.fleetfix.cli;

import static java.lang.Math.max;

import io.fleetfix.analysis.bench.BasesBench;
import io.fleetfix.analysis.bench.EngineBench;
import io.fleetfix.analysis.bench.EstimatorBench;
import io.fleetfix.analysis.bench.GatewayBench;
import io.fleetfix.analysis.bench.HistoryBench;
import io.fleetfix.analysis.bench.JobBench;
import io.fleetfix.analysis.bench.NmeaBench;
import io.fleetfix.analysis.bench.Sheet;
import io.fleetfix.analysis.bench.SolveBench;
import io.fleetfix.analysis.bench.Workload;
import io.fleetfix.archive.read.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Measures speed, latency and size. */
@Command(
        name = "bench",
        sortOptions = false,
        description = "Measure speed, latency and state on a simulated fleet. All rows take about an hour.")
final class BenchCommand extends Subcommand {
    private static final int MAX_VEHICLES = 100_000;
    private static final int BASE_COUNT = 300;

    /** The measurements, in the order in which they run. */
    enum Row {
        SOLVE,
        STEP,
        IMU,
        ESTIMATORS,
        STATE,
        SCALE,
        LATENCY,
        JOB,
        GATEWAY,
        RTK,
        PPP,
        RTKJOB,
        PPPJOB,
        HISTORY,
        BASES,
        RTK10,
        RTK10JOB,
        NMEA,
        PPPRTK
    }

    @Option(names = "--only", paramLabel = "ROW", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}")
    Set<Row> only = EnumSet.noneOf(Row.class);

    @Option(names = "--vehicles", paramLabel = "N", description = "The fleet's size (default 10000)")
    int vehicles = 10_000;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "How long the whole job runs (default 300). The other rows scale with it")
    int seconds = 300;

    @Option(
            names = "--drive",
            paramLabel = "DIR",
            description =
                    "For the solve and rtk rows: a folder with rover.obs, base.obs, broadcast.nav, rtklib.conf and rtklib-rtk.conf")
    @Nullable
    Path drive;

    @Option(
            names = "--cases",
            paramLabel = "FILE",
            description = "For the estimators row: measurement updates, one JSON object a line")
    @Nullable
    Path cases;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (vehicles < 10 || vehicles > MAX_VEHICLES) {
            throw new BadInputException("--vehicles", "must be from 10 to " + MAX_VEHICLES);
        }
        if (seconds < 10 || seconds > 3600) {
            throw new BadInputException("--seconds", "must be from 10 to 3600");
        }
        Sheet sheet = new Sheet(screen());
        sheet.line(
                "Java %s on %d processors. Simulated epochs have 30 satellites on two frequencies, and navigation pages.",
                Runtime.version(), Runtime.getRuntime().availableProcessors());
        EngineBench engine = new EngineBench(sheet, vehicles, seconds);
        JobBench job = new JobBench(sheet, vehicles, seconds);
        JobBench carrierJob = new JobBench(sheet, vehicles / 2, seconds);
        for (Row row : only.isEmpty() ? EnumSet.allOf(Row.class) : EnumSet.copyOf(only)) {
            switch (row) {
                case SOLVE -> new SolveBench(sheet).code(drive);
                case RTK -> {
                    new SolveBench(sheet).rtk(drive);
                    engine.rtk();
                }
                case PPP -> engine.ppp();
                case PPPRTK -> engine.pppRtk();
                case RTK10 -> engine.fastRtk();
                case RTK10JOB -> new JobBench(sheet, max(1, vehicles / 20), seconds).throughput(Workload.FAST_RTK);
                case NMEA -> new NmeaBench(sheet, max(1, vehicles / 40), seconds).run();
                case RTKJOB, PPPJOB -> {
                    Workload workload = row == Row.RTKJOB ? Workload.RTK : Workload.PPP;
                    carrierJob.againstEmptyJob(workload);
                    carrierJob.latency(workload);
                }
                case BASES -> new BasesBench(sheet, BASE_COUNT, max(20, seconds / 3)).run();
                case HISTORY -> new HistoryBench(sheet, vehicles / 2, seconds).run();
                case STEP -> engine.step();
                case ESTIMATORS -> new EstimatorBench(sheet, seconds).run(cases);
                case IMU -> engine.imu();
                case STATE -> engine.state();
                case SCALE -> engine.scale();
                case LATENCY -> job.latency(Workload.CODE);
                case GATEWAY -> new GatewayBench(sheet, vehicles / 5, vehicles / 10, max(10, seconds / 5)).run();
                case JOB -> job.againstEmptyJob(Workload.CODE);
            }
        }
        return 0;
    }
}
