package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.report.Difference;
import io.fleetfix.archive.feed.ArchiveFile;
import io.fleetfix.archive.feed.BasePositions;
import io.fleetfix.archive.feed.Feed;
import io.fleetfix.archive.feed.FeedOptions;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.export.ClusterRun;
import io.fleetfix.service.export.Export;
import io.fleetfix.service.export.ExportArchive;
import io.fleetfix.service.export.Recordings;
import io.fleetfix.service.history.Span;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A span of what ran live, solved again as well as it can be. */
@Command(
        name = "reprocess",
        sortOptions = false,
        description =
                "Solve and smooth a span again, with other corrections or settings, and compare it with what was published.")
final class ReprocessCommand extends Subcommand {
    /** A solution's time is an estimate, which a new run may change a little. */
    private static final long TIME_SLACK_MS = 25;

    @Mixin
    TopicFlags where = new TopicFlags();

    @Option(names = "--vehicle", paramLabel = "NAME", description = "May be repeated. Without it, the whole fleet")
    Set<String> vehicles = new TreeSet<>();

    @Mixin
    SpanFlags time = new SpanFlags();

    @Mixin
    InputFlags inputs = new InputFlags();

    @Option(
            names = "--keep-corrections",
            description = "Use the topic's corrections beside --base and --corrections, which otherwise replace them")
    boolean keepCorrections;

    @Mixin
    EngineFlags engine = new EngineFlags();

    @Option(
            names = "--flink",
            paramLabel = "HOST:PORT",
            description = "With --kafka, solve as a bounded job on the cluster that has this REST port")
    @Nullable
    String flink;

    @Option(
            names = "--job-jar",
            paramLabel = "FILE",
            defaultValue = "${env:FLEETFIX_JOB_JAR}",
            description = "With --flink, fleetfix-job.jar of this version (default: the one that came with it)")
    @Nullable
    Path jobJar;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            required = true,
            description = "Where the results and difference.html go")
    Path out = Path.of("");

    @Option(names = "--format", paramLabel = "NAME", split = ",", description = "As for solve")
    Set<OutputFormat> formats = EnumSet.noneOf(OutputFormat.class);

    /** @param span of the results */
    private record Source(Path export, Span span) {}

    @Override
    public Integer call() throws IOException, InterruptedException {
        Settings settings = engine.settings();
        if (!inputs.imus.isEmpty()) {
            throw new BadInputException(
                    "--imu", "reprocess uses the samples that the vehicles sent, and takes no others");
        }
        List<ArchiveFile> others = inputs.files().stream()
                .filter(file -> file.role() != ArchiveFile.Role.OBSERVATIONS)
                .toList();
        for (ArchiveFile file : others) {
            if (Files.notExists(file.path())) {
                throw new BadInputException(file.path(), "no such file");
            }
        }
        BasePositions positions = inputs.givenPositions();
        try (ResultFiles files = new ResultFiles(out, settings, formats)) {
            Summary summary = new Summary(files);
            Source source;
            try (Running running = new Running(errors());
                    ProgressBar bar = new ProgressBar(errors())) {
                ClusterRun cluster = flink == null ? null : running.parts.add(cluster(flink));
                int groups = groups(cluster);
                bar.show("Reading the topics", 0);
                source = source(files.folder.scratch());
                Recordings recordings = new Recordings(vehicles, source.span(), groups, files.folder.scratch());
                Span epochs = addExport(source.export(), positions, recordings, bar);
                if (!others.isEmpty()) {
                    settings = addFiles(others, settings, epochs, recordings);
                }
                GroupRuns runs = new GroupRuns(recordings, settings, source.span(), summary, files.folder);
                if (cluster == null) {
                    runs.run(bar);
                } else {
                    runs.runOn(cluster, bar);
                    removeTopics(running);
                }
            }
            if (summary.epochs() == 0) {
                throw nothingToSolve();
            }
            files.commit();
            vehicles.stream()
                    .filter(vehicle -> !summary.saw(vehicle))
                    .forEach(vehicle -> warn(vehicle + " has no epoch in that time"));
            if (hasOtherCorrections() && !summary.sawCorrections()) {
                warn(
                        "no epoch could use the given corrections. Are they of that time and place? A base also needs ephemerides, which --nav gives");
            }
            summary.print(screen());
            compare(source);
        }
        screen().println("Results are in " + out);
        return 0;
    }

    private ClusterRun cluster(String address) throws IOException {
        Topics topics = where.kafka.topics(where.prefix);
        if (topics == null) {
            throw new BadInputException("--flink", "needs --kafka, with a broker that the cluster can reach too");
        }
        URI ownJar = URI.create(
                getClass().getProtectionDomain().getCodeSource().getLocation().toString());
        return new ClusterRun(
                address, jobJar != null ? jobJar : Path.of(ownJar).resolveSibling("fleetfix-job.jar"), topics);
    }

    /** The results are whole, and are kept even if this fails. */
    private void removeTopics(Running running) {
        try {
            running.parts.close();
        } catch (IOException left) {
            warn(String.valueOf(left.getMessage()));
        }
    }

    /** The cluster is asked in any case, so that a wrong address shows before the long work. */
    private int groups(@Nullable ClusterRun cluster) throws IOException, InterruptedException {
        int free = cluster == null ? Runtime.getRuntime().availableProcessors() : cluster.freeSlots();
        return requireNonNull(spec).commandLine().getParseResult().hasMatchedOption("--parallelism")
                ? engine.parallelism
                : free;
    }

    private boolean hasOtherCorrections() {
        return !inputs.corrections.isEmpty() || !inputs.bases.isEmpty();
    }

    /** The export that the user names, or else a new one. */
    private Source source(Path scratch) throws IOException {
        Span span = time.span();
        if (!inputs.observations.isEmpty()) {
            Path export = Path.of(inputs.observations.get(0));
            if (inputs.observations.size() > 1
                    || where.data != null
                    || where.kafka.address != null
                    || !Files.isDirectory(export)
                    || ExportArchive.within(export).isEmpty()) {
                throw new BadInputException(
                        "--obs", "here takes the folder of one export, in place of --data or --kafka");
            }
            return new Source(export, span);
        }
        Path export = scratch.resolve("export");
        try (Running running = new Running(errors())) {
            Export.Result result =
                    new Export(where.reach(running.parts), vehicles, span.fromMs(), span.toMs()).writeTo(export);
            result.warnings().forEach(this::warn);
            // If no solution is of that time, the export has taken the span as one of arrival.
            Span solved = result.solved();
            return new Source(
                    export,
                    solved == null || span.contains(solved.fromMs())
                            ? span
                            : new Span(solved.fromMs() - TIME_SLACK_MS, solved.toMs() + TIME_SLACK_MS));
        }
    }

    /** Gives the span of its epochs. A position is for the topic's base unless a base's file is given. */
    private Span addExport(Path folder, BasePositions given, Recordings recordings, ProgressBar bar) {
        BasePositions positions = inputs.bases.isEmpty() ? given : BasePositions.NONE;
        boolean replaced = hasOtherCorrections() && !keepCorrections;
        try (ExportArchive export = new ExportArchive(ExportArchive.within(folder))) {
            recordings.addExport(
                    bar.following(export, "Decoding", export::progress),
                    (source, sent) -> replaced && !sent.isPooled() ? null : positions.applied(source, sent));
        }
        positions.checkSources(recordings.bases());
        Span epochs = recordings.epochs();
        if (epochs == null) {
            throw nothingToSolve();
        }
        return epochs;
    }

    /** Gives the settings with the files' order of preference. */
    private Settings addFiles(List<ArchiveFile> files, Settings settings, Span epochs, Recordings recordings) {
        FeedOptions options =
                inputs.options(settings, inputs.bases.isEmpty() ? BasePositions.NONE : inputs.givenPositions(), 0);
        try (Feed feed = Feed.ofCorrections(
                files, inputs.date != null ? options : options.dated(GpsTime.ofUnixMs(epochs.fromMs())))) {
            feed.forEachRemaining(recordings::addCorrections);
            feed.warnings().forEach(this::warn);
            return ArchiveCommand.preferring(settings, feed);
        }
    }

    private void compare(Source source) throws IOException {
        Path published = source.export().resolve(Export.PUBLISHED);
        if (!Files.isDirectory(published)) {
            warn("this export does not hold what was published, so the results cannot be compared with that");
            return;
        }
        Path copy = out.resolve(Export.PUBLISHED);
        if (Files.notExists(copy) || !Files.isSameFile(published, copy)) {
            for (String name : List.of("solutions.csv", "alerts.jsonl")) {
                Files.copy(
                        published.resolve(name),
                        Files.createDirectories(copy).resolve(name),
                        StandardCopyOption.REPLACE_EXISTING);
            }
        }
        Difference.write(copy.resolve("solutions.csv"), out.resolve("smoothed.csv"))
                .forEach(screen()::println);
    }

    private static BadInputException nothingToSolve() {
        return new BadInputException(
                "--from",
                "no epoch is of that time; the topics keep observations for three days, or for --retention-hours");
    }
}
