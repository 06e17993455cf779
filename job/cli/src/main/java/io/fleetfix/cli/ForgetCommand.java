package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.history.Forgotten;
import io.fleetfix.service.history.ForgottenOnTopics;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.ingest.VehicleSettingsStore;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Erases a vehicle. */
@Command(
        name = "forget",
        sortOptions = false,
        description =
                "Erase a vehicle from history, the job's state, settings, tokens and later exports. It cannot be undone.")
final class ForgetCommand extends Subcommand {
    /** A running service has dropped a revoked token's connections by then. */
    private static final Duration REVOKING = Duration.ofSeconds(3);

    /** A recorder may have a month of a partition to rewrite. */
    private static final Duration WAIT_FOR_RECORDER = Duration.ofMinutes(30);

    @Parameters(paramLabel = "VEHICLE", description = "Its name")
    String vehicle = "";

    @Mixin
    TopicFlags where = new TopicFlags();

    @Override
    public Integer call() throws IOException, InterruptedException {
        String objection = new Arrival(vehicle, 0, 0, 0, new byte[0]).objection();
        if (objection != null) {
            throw new BadInputException("VEHICLE", "is no name that a vehicle can have");
        }
        DataFolder folder = DataFolder.existing(where.folder());
        try (Running running = new Running(errors())) {
            Topics topics = where.reach(running.parts);
            if (where.kafka.address == null) {
                // A folder of the first release does not have all topics yet.
                new TopicAdmin(topics).prepare(TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS));
            }
            ForgottenOnTopics onTopics = new ForgottenOnTopics(topics);
            List<String> raw = List.of(topics.observations(), topics.rejects(), topics.states());
            // A wrong prefix shows here, before anything is erased.
            onTopics.goneBy(raw, 0);
            running.parts.add(folder.awaitSettingsLock());
            if (!revoke(folder.tokens()) && !isKnown(topics, folder)) {
                warn("no vehicle named " + vehicle + " has a token, settings or history. Is the name right?");
            }
            folder.backlogs().erase(vehicle);
            Forgotten.Entry entry = onTopics.add(vehicle);
            Forgotten.add(folder.history(), entry);
            if (!Forgotten.erase(folder.history(), WAIT_FOR_RECORDER)) {
                throw new IOException(folder.history()
                        + ": its recorder has not removed the vehicle's rows yet; see the service's log");
            }
            screen().println(
                            Summary.printable(vehicle)
                                    + " is erased from history, settings, tokens and exports to come. The job drops its state at once, or when it next runs");
            screen().println("Its last raw record " + leaving(onTopics.goneBy(raw, entry.atMs())));
            screen().println("Its last solution or alert "
                    + leaving(onTopics.goneBy(List.of(topics.solutions(), topics.alerts()), entry.atMs())));
        }
        return 0;
    }

    /** Says whether it had a token. Nothing that it sends with one may follow the erasing. */
    private boolean revoke(Tokens tokens) throws IOException, InterruptedException {
        if (!tokens.knowsVehicle(vehicle)) {
            return false;
        }
        tokens.revoke(List.of(new Tokens.Holder(Tokens.Role.VEHICLE, vehicle)));
        Thread.sleep(REVOKING.toMillis());
        return true;
    }

    private boolean isKnown(Topics topics, DataFolder folder) throws IOException {
        VehicleSettingsStore store = new VehicleSettingsStore(topics);
        return store.all().containsKey(vehicle)
                || store.hasRecentSolution(vehicle)
                || new History(folder.history()).page(vehicle, Span.ALWAYS, 1).total() > 0;
    }

    private static String leaving(Optional<Instant> time) {
        return time.map(by -> "will have left the topics by " + by + ", if the broker is running then")
                .orElse("stays on a topic that has no limit of retention");
    }
}
