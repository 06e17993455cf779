package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.estimation.base.CarrierBase;
import io.fleetfix.positioning.estimation.base.VirtualBase;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.fleet.Suspects;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.IntSummaryStatistics;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The virtual base's stream, for an archive. */
@Command(
        name = "virtual-base",
        sortOptions = false,
        description =
                "Write RTCM 3 for a base station that does not exist, from SSR corrections. With --obs, what those vehicles find faulty is withheld.")
final class VirtualBaseCommand extends Subcommand implements Results {
    /** No clock serves for longer, so beyond this there is nothing to write. */
    private static final long MAX_AGE_NS = 300 * NS_PER_S;

    @Option(
            names = "--at",
            paramLabel = "LAT,LON,HEIGHT",
            required = true,
            description = "Degrees and ellipsoidal metres, or ECEF X,Y,Z")
    String at = "";

    @Option(names = "--out", paramLabel = "FILE", required = true, description = "Where the stream goes")
    Path out = Path.of("");

    @Option(
            names = "--carrier",
            description = "Write phases on which a receiver can fix integers. It takes CLAS or SPARTN")
    boolean carrier;

    @Mixin
    InputFlags inputs = new InputFlags();

    @Option(names = "--config", paramLabel = "FILE", description = "For the keys on corrections and frames")
    @Nullable
    Path config;

    private final Suspects suspects = new Suspects();
    private final IntSummaryStatistics satellites = new IntSummaryStatistics();
    private long nextGpsNs;
    private long untilGpsNs;

    @Override
    public Integer call() throws IOException {
        Vector3 placeEcefM = InputFlags.position("--at", at);
        Path folder = out.toAbsolutePath().getParent();
        if (folder == null || Files.isDirectory(out)) {
            throw new BadInputException(out, "is a folder, not a file");
        }
        if (inputs.corrections.isEmpty()) {
            throw new BadInputException("--corrections", "is missing: a virtual base is made from SSR");
        }
        Path unfinished = Files.createDirectories(folder).resolve("." + out.getFileName() + ".unfinished");
        try (Archive archive = inputs.open()) {
            try (OutputStream stream = new BufferedOutputStream(Files.newOutputStream(unfinished))) {
                write(
                        archive,
                        ArchiveCommand.preferring(EngineFlags.read(config, Settings::parse), archive),
                        placeEcefM,
                        stream);
            }
            if (satellites.getCount() == 0 && carrier) {
                throw new BadInputException(
                        inputs.corrections.get(0),
                        "has no regional atmosphere and phase biases for five satellites at " + at
                                + "; --carrier takes SPARTN, or CLAS with its grid file, and --nav their ephemerides");
            }
            if (satellites.getCount() == 0) {
                throw new BadInputException(
                        inputs.corrections.get(0),
                        "corrects fewer than four satellites that are in view at " + at
                                + "; it must hold SSR orbits and clocks, and --nav their ephemerides");
            }
            Files.move(unfinished, out, StandardCopyOption.REPLACE_EXISTING);
            archive.warnings().forEach(this::warn);
        } finally {
            Files.deleteIfExists(unfinished);
        }
        screen().printf(
                        Locale.ROOT,
                        "%d seconds with %.0f satellites on average are in %s%n",
                        satellites.getCount(),
                        satellites.getAverage(),
                        out);
        return 0;
    }

    /** As live, each second is made from what has been received by then. */
    private void write(Archive archive, Settings settings, Vector3 placeEcefM, OutputStream stream) throws IOException {
        LocalRun run = new LocalRun(settings.with(Settings.LAG.key(), "0"), this);
        VirtualBase base = new VirtualBase(settings.frames());
        CarrierBase carrierBase = new CarrierBase(placeEcefM, settings.frames());
        while (archive.hasNext()) {
            Input input = archive.next();
            long nowGpsNs = GpsTime.ofUnixMs(input.receivedAtMs());
            for (; nextGpsNs < min(nowGpsNs, untilGpsNs); nextGpsNs += NS_PER_S) {
                CorrectionView view = run.viewAt(GpsTime.toUnixMs(nextGpsNs));
                Epoch epoch = carrier
                        ? carrierBase.observe(nextGpsNs, view, suspects.satellites())
                        : base.observe(placeEcefM, nextGpsNs, view, suspects.satellites());
                if (!epoch.observations().isEmpty()) {
                    stream.write(RtcmWriter.frames(1, placeEcefM, epoch));
                    satellites.accept((int) epoch.observations().stream()
                            .map(Observation::satellite)
                            .distinct()
                            .count());
                }
            }
            nextGpsNs = max(nextGpsNs, (nowGpsNs + NS_PER_S - 1) / NS_PER_S * NS_PER_S);
            untilGpsNs = input.topic() == Input.Topic.CORRECTIONS ? nowGpsNs + MAX_AGE_NS : untilGpsNs;
            run.accept(input);
        }
    }

    @Override
    public void solution(Solution solution) {
        suspects.solution(solution);
    }

    @Override
    public void alert(Alert alert) {
        suspects.alert(alert);
    }

    @Override
    public void reject(String key, String reason) {
        // What is rejected is missing from the stream, as it would be live.
    }
}
