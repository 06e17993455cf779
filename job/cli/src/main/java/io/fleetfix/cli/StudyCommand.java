package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.analysis.study.EstimatorStudy;
import io.fleetfix.analysis.study.Findings;
import io.fleetfix.analysis.study.Lab;
import io.fleetfix.analysis.study.LatencyStudy;
import io.fleetfix.analysis.study.OptimalityStudy;
import io.fleetfix.analysis.study.OutageStudy;
import io.fleetfix.analysis.study.OutlierStudy;
import io.fleetfix.analysis.study.RiskStudy;
import io.fleetfix.analysis.study.StartStudy;
import io.fleetfix.analysis.study.StreetStudy;
import io.fleetfix.analysis.study.TuningStudy;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.code.Profile;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The papers' experiments, and our own. */
@Command(
        name = "study",
        sortOptions = false,
        description = "Run an experiment on a drive, and write study.csv and study.html.")
final class StudyCommand extends Subcommand {
    private static final double WALLS_DEG = 50;

    /** Each with how many seconds of the drive it takes by default, or 0 for all, and how many runs. */
    enum Name {
        ESTIMATORS(0, 1),
        OPTIMALITY(200, 1),
        OUTLIERS(300, 5),
        LATENCY(0, 1),
        OUTAGES(0, 1),
        STREET(0, 3),
        STARTS(0, 1),
        TUNING(0, 150),
        RISK(0, 10);

        private final int seconds;
        private final int runs;

        Name(int seconds, int runs) {
            this.seconds = seconds;
            this.runs = runs;
        }
    }

    @Parameters(
            paramLabel = "NAME",
            description = "estimators, optimality, outliers, latency, outages, street, starts, tuning or risk")
    Name name = Name.ESTIMATORS;

    @Mixin
    StudyDrive drive = new StudyDrive();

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

    @Option(
            names = "--runs",
            paramLabel = "N",
            description =
                    "Random runs. Default: 5 for outliers, 3 for street, 150 for tuning; for risk, 10 million epochs")
    @Nullable
    Integer runs;

    @Option(names = "--seed", paramLabel = "N", description = "Of the random runs (default 1)")
    long seed = 1;

    @Option(
            names = "--walls",
            paramLabel = "DEGREES",
            description = "For street: the highest walls' elevation (default 50)")
    @Nullable
    Double wallsDeg;

    @Option(
            names = "--rtklib",
            paramLabel = "FILE",
            description = "For street: also solve with rnx2rtkp and these options")
    @Nullable
    Path rtklibOptions;

    @Option(
            names = "--set",
            paramLabel = "FILE",
            description = "For tuning: a file with one recording's input flags and --truth. Give two or more")
    List<Path> sets = new ArrayList<>();

    @Mixin
    EngineFlags engine = new EngineFlags();

    private final Set<String> warnings = new ConcurrentSkipListSet<>();
    private final List<Lab> labs = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
        Settings settings = settings();
        checkRanges();
        checkOwnFlags(settings);
        Findings findings;
        try (ProgressBar bar = new ProgressBar(errors())) {
            int count = requireNonNullElse(runs, name.runs);
            findings = switch (name) {
                case ESTIMATORS -> EstimatorStudy.run(lab(drive, settings, bar));
                case OPTIMALITY -> OptimalityStudy.run(lab(drive, settings, bar));
                case OUTLIERS -> OutlierStudy.run(lab(drive, settings, bar), count, seed);
                case OUTAGES -> OutageStudy.run(lab(drive, settings, bar));
                case LATENCY -> LatencyStudy.run(lab(drive, settings, bar));
                case STARTS -> StartStudy.run(lab(drive, settings, bar));
                case STREET ->
                    new StreetStudy(requireNonNullElse(wallsDeg, WALLS_DEG), count, seed, rtklibOptions, out)
                            .run(lab(drive, settings, bar));
                case TUNING -> TuningStudy.run(labs(settings, bar), count, seed);
                case RISK -> RiskStudy.run(count, seed);
            };
        }
        if (!findings.hasPositions()) {
            throw new BadInputException(Text.word(name), labs.get(0).whyNoPosition());
        }
        findings.writeTo(out, "Study: " + Text.word(name), name == Name.RISK ? "Simulated epochs." : subject(settings));
        warnings.forEach(this::warn);
        screen().println(findings.rows().size() + " rows are in " + out.resolve("study.csv") + ", and their plots in "
                + out.resolve("study.html"));
        return 0;
    }

    /** The papers are about the code filter, so their studies leave the carrier out unless the configuration names it. */
    private Settings settings() {
        Settings settings = engine.settings();
        estimators.forEach(one -> requireNonNull(EngineFlags.override(settings, Settings.ESTIMATOR, one)));
        if (estimators.isEmpty() && engine.estimator != null) {
            estimators.add(engine.estimator);
        }
        boolean aboutCarrier = name == Name.STREET || name == Name.STARTS;
        String key = Settings.CARRIER.key();
        return aboutCarrier || settings.values().containsKey(key) ? settings : settings.with(key, "off");
    }

    private void checkRanges() {
        refuseIf(runs != null && (runs < 1 || runs > 1000), "--runs", "must be from 1 to 1000");
        refuseIf(seconds != null && seconds < 0, "--seconds", "must not be negative");
        refuseIf(wallsDeg != null && !(wallsDeg >= 0 && wallsDeg <= 85), "--walls", "must be from 0 to 85 degrees");
        refuseIf(Files.isRegularFile(out), out.toString(), "is a file, not a folder");
    }

    /** A flag that a study would ignore is refused. */
    private void checkOwnFlags(Settings settings) {
        refuseIf(wallsDeg != null && name != Name.STREET, "--walls", "goes with street");
        refuseIf(rtklibOptions != null && name != Name.STREET, "--rtklib", "goes with street");
        refuseIf(
                rtklibOptions != null && !Files.isRegularFile(rtklibOptions),
                String.valueOf(rtklibOptions),
                "is not a file");
        refuseIf(
                name == Name.RISK && (drive.reference != null || !drive.inputs.observations.isEmpty()),
                "risk",
                "draws its own epochs, and takes no drive");
        refuseIf(!sets.isEmpty() && name != Name.TUNING, "--set", "goes with tuning");
        refuseIf(
                name == Name.STARTS && !settings.usesCarrier(),
                "starts",
                "needs carrier = auto and the default profile");
        if (name == Name.TUNING) {
            refuseIf(Set.copyOf(sets).size() < 2, "--set", "is needed for each of two or more recordings");
            refuseIf(
                    drive.reference != null || !drive.inputs.observations.isEmpty(),
                    "tuning",
                    "takes its recordings from --set alone");
            refuseIf(
                    !estimators.isEmpty() && engine.estimator == null,
                    "--estimators",
                    "does not go with tuning; give one with --estimator");
            refuseIf(
                    settings.get(Settings.PROFILE) == Profile.PAPER,
                    "tuning",
                    "is for the default profile; the paper's numbers are fixed");
        }
    }

    private static void refuseIf(boolean wrong, String what, String why) {
        if (wrong) {
            throw new BadInputException(what, why);
        }
    }

    private Map<String, Lab> labs(Settings settings, ProgressBar bar) {
        Map<String, Lab> named = new LinkedHashMap<>();
        sets.forEach(file -> named.put(file.toString(), lab(StudyDrive.read(file), settings, bar)));
        return named;
    }

    private Lab lab(StudyDrive recording, Settings settings, ProgressBar bar) {
        Truth truth = recording.truth(limitS(), warnings::add);
        Lab lab = new Lab(
                latencyS -> recording.inputs(settings, latencyS, truth, warnings::add),
                truth,
                recording.preferringItsSources(settings),
                estimators.stream().distinct().toList(),
                engine.parallelism,
                share -> bar.show("Studying", share));
        labs.add(lab);
        return lab;
    }

    private int limitS() {
        return requireNonNullElse(seconds, name.seconds);
    }

    private String subject(Settings settings) {
        Map<String, String> shown = new TreeMap<>(settings.values());
        shown.put(Settings.PROFILE.key(), Setting.word(settings.get(Settings.PROFILE)));
        List<?> recordings = name == Name.TUNING ? sets : drive.inputs.observations;
        return recordings.stream().map(String::valueOf).collect(Collectors.joining(", ", "Recording: ", ""))
                + (limitS() == 0 ? "" : ", the first " + limitS() + " s")
                + shown.entrySet().stream()
                        .map(one -> one.getKey() + " = " + one.getValue())
                        .collect(Collectors.joining(", ", ". Settings: ", "."));
    }
}
