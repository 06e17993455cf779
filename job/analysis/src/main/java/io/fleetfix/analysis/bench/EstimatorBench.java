package io.fleetfix.analysis.bench;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.estimation.code.weighting.Problem;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** The costly estimators. They are timed with the published settings, under which each epoch needs a full search. */
public record EstimatorBench(Sheet sheet, int seconds) {
    private static final int VEHICLES = 4;
    private static final int SMALL = 25;

    /** The cases are measurement updates as JSON lines, for the global search; null to leave that out. */
    public void run(@Nullable Path cases) throws IOException {
        sheet.heading("A step with the other forms of RAPS: the paper profile, 60 measurements");
        for (Map.Entry<String, Integer> target : List.of(Map.entry("diagraps-binary", 2), Map.entry("raps", 20))) {
            Meter meter = new Meter(Settings.DEFAULT
                    .with(Settings.PROFILE.key(), "paper")
                    .with(Settings.ESTIMATOR.key(), target.getKey()));
            Simulation simulation = Load.simulation(VEHICLES);
            for (int second = -Simulation.LEAD_S; second < seconds; second++) {
                if (second == seconds / 4) {
                    meter.reset();
                }
                meter.accept(simulation.at(second));
            }
            sheet.line(
                    "  %s: median %.2f ms, 99th percentile %.1f ms",
                    target.getKey(), meter.percentileUs(50) / 1000, meter.percentileUs(99) / 1000);
            sheet.verdict(target.getValue() + " ms at the median", meter.percentileUs(50) <= 1000 * target.getValue());
        }
        if (cases == null) {
            sheet.line("  diagraps-global skipped: it needs --cases FILE");
        } else {
            global(cases);
        }
    }

    private void global(Path file) throws IOException {
        Weigher global = Positioners.weigher(Settings.DEFAULT
                .with(Settings.PROFILE.key(), "paper")
                .with(Settings.ESTIMATOR.key(), "diagraps-global"));
        DoubleSummaryStatistics timesMs = new DoubleSummaryStatistics();
        int proven = 0;
        try (InputStream in = file.toString().endsWith(".gz")
                ? new GZIPInputStream(Files.newInputStream(file))
                : Files.newInputStream(file)) {
            for (Case one : new ObjectMapper()
                    .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                    .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                    .readerFor(Case.class)
                    .<Case>readValues(in)
                    .readAll()) {
                if (one.rows().length <= SMALL) {
                    long startNs = System.nanoTime();
                    proven += global.weigh(one.problem()).gap() == 0 ? 1 : 0;
                    timesMs.accept((System.nanoTime() - startNs) / 1e6);
                }
            }
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
        sheet.line(
                "  diagraps-global on %d cases of up to %d measurements: %d proven optimal, mean %.0f ms, slowest %.0f ms",
                timesMs.getCount(), SMALL, proven, timesMs.getAverage(), timesMs.getMax());
        sheet.verdict("under a second", proven == timesMs.getCount() && timesMs.getMax() < 1000);
    }

    /** One line of the file. */
    record Case(double[][] priorInformation, double[][] rows, double[] residuals, double[] variances) {
        Problem problem() {
            Rows all = new Rows();
            for (int i = 0; i < rows.length; i++) {
                all.add(IntStream.range(0, rows[i].length).toArray(), rows[i], residuals[i], variances[i], 1);
            }
            DMatrixRMaj covariance = new DMatrixRMaj(priorInformation);
            CommonOps_DDRM.invert(covariance);
            return new Problem(all).pose(covariance);
        }
    }
}
