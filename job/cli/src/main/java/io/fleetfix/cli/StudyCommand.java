package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.page.Page;
import io.fleetfix.analysis.page.Table;
import io.fleetfix.analysis.report.Metric;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.analysis.study.EstimatorStudy;
import io.fleetfix.analysis.study.Findings;
import io.fleetfix.analysis.study.Lab;
import io.fleetfix.analysis.study.LatencyStudy;
import io.fleetfix.analysis.study.OptimalityStudy;
import io.fleetfix.analysis.study.OutageStudy;
import io.fleetfix.analysis.study.OutlierStudy;
import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The papers' experiments. */
@Command(
        name = "study",
        sortOptions = false,
        description = "Repeat one of the papers' experiments on a drive, and write study.csv and study.html.")
final class StudyCommand extends Subcommand {
    /** A study holds its drive in memory. */
    private static final int MAX_EPOCHS = 100_000;

    /** Each with the length of the drive that it takes by default, as its paper did; 0 for all. */
    enum Name {
        ESTIMATORS(0),
        OPTIMALITY(200),
        OUTLIERS(300),
        LATENCY(0),
        OUTAGES(0);

        private final int seconds;

        Name(int seconds) {
            this.seconds = seconds;
        }
    }

    @Parameters(paramLabel = "NAME", description = "estimators, optimality, outliers, latency or outages")
    Name name = Name.ESTIMATORS;

    @Mixin
    InputFlags inputs = new InputFlags();

    @Option(names = "--truth", paramLabel = "FILE", required = true, description = "Reference positions")
    Path reference = Path.of("");

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where study.csv and study.html go")
    Path out = Path.of("");

    @Option(
            names = "--estimators",
            paramLabel = "NAME",
            split = ",",
            description = "Compare these, in place of the study's own choice")
    List<String> estimators = new ArrayList<>();

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description =
                    "How much of the drive, from the reference's start; 0 for all. Default: 200 for optimality, 300 for outliers, else all")
    @Nullable
    Integer seconds;

    @Option(names = "--runs", paramLabel = "N", description = "Monte Carlo runs for each case (default 5)")
    int runs = 5;

    @Option(names = "--seed", paramLabel = "N", description = "Of the outliers (default 1)")
    long seed = 1;

    @Mixin
    EngineFlags engine = new EngineFlags();

    @Override
    public Integer call() throws IOException {
        Settings settings = checkedSettings();
        Set<String> warnings = new ConcurrentSkipListSet<>();
        Truth whole = Truth.read(reference, warnings::add);
        int limitS = seconds == null ? name.seconds : seconds;
        long endGpsNs = limitS == 0 ? whole.places().lastKey() : whole.places().firstKey() + (limitS - 1) * NS_PER_S;
        try (Archive archive = inputs.open()) {
            settings = ArchiveCommand.preferring(settings, archive);
        }
        Findings findings;
        try (ProgressBar bar = new ProgressBar(errors())) {
            Lab lab = new Lab(
                    latencyS -> drive(latencyS, endGpsNs, whole, warnings),
                    whole.until(endGpsNs),
                    settings,
                    estimators,
                    engine.parallelism,
                    share -> bar.show("Studying", share));
            findings = switch (name) {
                case ESTIMATORS -> EstimatorStudy.run(lab);
                case OPTIMALITY -> OptimalityStudy.run(lab);
                case OUTLIERS -> OutlierStudy.run(lab, runs, seed);
                case OUTAGES -> OutageStudy.run(lab);
                case LATENCY -> LatencyStudy.run(lab);
            };
        }
        findings.table().writeCsv(Files.createDirectories(out).resolve("study.csv"));
        new Page("Study: " + Text.word(name))
                .text("Drive: " + String.join(", ", inputs.observations)
                        + (limitS == 0 ? "" : ", the first " + limitS + " s") + ". Profile: "
                        + Setting.word(settings.get(Settings.PROFILE)) + ".")
                .text(findings.method())
                .plots(findings.plots())
                .heading("Figures")
                .table(findings.table())
                .heading("Columns")
                .table(new Table(
                        List.of("Column", "Meaning"),
                        Metric.ALL.stream()
                                .map(metric -> List.of(metric.column(), metric.title()))
                                .toList()))
                .writeTo(out.resolve("study.html"));
        warnings.forEach(this::warn);
        screen().println(findings.table().rows().size() + " rows are in " + out.resolve("study.csv")
                + ", and their plots in " + out.resolve("study.html"));
        return 0;
    }

    private Settings checkedSettings() {
        Settings settings = engine.settings();
        estimators.forEach(one -> requireNonNull(EngineFlags.override(settings, Settings.ESTIMATOR, one)));
        if (estimators.isEmpty() && engine.estimator != null) {
            estimators.add(engine.estimator);
        }
        if (inputs.observations.isEmpty()) {
            throw new BadInputException("--obs", "is missing");
        }
        if (runs < 1 || runs > 1000 || (seconds != null && seconds < 0)) {
            throw new BadInputException(
                    runs < 1 || runs > 1000 ? "--runs" : "--seconds",
                    "is out of range: at most 1000 runs, and no negative time");
        }
        if (Files.isRegularFile(out)) {
            throw new BadInputException(out, "is a file, not a folder");
        }
        return settings;
    }

    private List<Input> drive(double moreLatencyS, long endGpsNs, Truth truth, Set<String> warnings) {
        List<Input> drive = new ArrayList<>();
        Set<String> vehicles = new HashSet<>();
        int epochs = 0;
        try (Archive archive = inputs.open(moreLatencyS)) {
            while (archive.hasNext()) {
                Input input = archive.next();
                if (input.topic() == Input.Topic.OBSERVATIONS && !(input.payload() instanceof Payload.Imu)) {
                    if (!(input.payload() instanceof Payload.Upload upload)) {
                        throw new BadInputException(
                                input.key(), "a study needs the receiver's own file, not an export of its bytes");
                    }
                    if (upload.epoch() != null && upload.epoch().gpsNs() > endGpsNs + NS_PER_S / 10) {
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
            warnings.addAll(archive.warnings());
        }
        if (epochs == 0) {
            throw truth.mismatch();
        }
        return drive;
    }
}
