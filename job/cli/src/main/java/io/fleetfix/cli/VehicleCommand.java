package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.join.config.VehicleOverrides;
import io.fleetfix.service.ingest.VehicleSettingsStore;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** One vehicle's own settings. */
@Command(
        name = "vehicle",
        sortOptions = false,
        description = "Set, unset or list one vehicle's settings. They hold from its next epoch, with no restart.")
final class VehicleCommand extends Subcommand {
    private static final int MAX_NAME_CHARS = 200;

    /** What to do. */
    enum Action {
        SET,
        UNSET,
        LIST
    }

    @Parameters(index = "0", paramLabel = "set|unset|list")
    Action action = Action.LIST;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "VEHICLE",
            description = "Its name. Without one, list shows all")
    String vehicle = "";

    @Parameters(
            index = "2..*",
            paramLabel = "KEY=VALUE",
            description = "As in the configuration file. unset takes keys, and without any removes all")
    List<String> settings = new ArrayList<>();

    @Mixin
    TopicFlags where = new TopicFlags();

    @Override
    public Integer call() throws IOException {
        if (action != Action.LIST && (vehicle.isEmpty() || vehicle.length() > MAX_NAME_CHARS)) {
            throw new BadInputException(
                    Text.word(action), "needs a vehicle's name, of up to " + MAX_NAME_CHARS + " characters");
        }
        if (action != Action.UNSET && settings.isEmpty() == (action == Action.SET)) {
            throw new BadInputException(
                    Text.word(action),
                    action == Action.SET ? "needs KEY=VALUE after the vehicle" : "takes only a vehicle");
        }
        Map<String, String> given = action == Action.SET ? parsed() : Map.of();
        try (Running running = new Running(errors())) {
            Topics topics = where.reach(running.parts);
            if (where.kafka.address == null) {
                // A folder of the first release does not have the settings' topic yet.
                new TopicAdmin(topics).prepare(TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS));
                running.parts.add(DataFolder.existing(where.folder()).awaitSettingsLock());
            }
            VehicleSettingsStore store = new VehicleSettingsStore(topics);
            Map<String, Map<String, String>> all = store.all();
            if (action != Action.LIST) {
                all.put(vehicle, changed(all.getOrDefault(vehicle, Map.of()), given));
                store.replace(Map.of(vehicle, requireNonNull(all.get(vehicle))));
            }
            all.keySet().removeIf(name -> !vehicle.isEmpty() && !name.equals(vehicle));
            all.forEach((name, values) -> values.forEach(
                    (key, value) -> screen().println(Summary.printable(name + " " + key + " = " + value))));
            if (action == Action.SET && !hasToken() && !store.hasRecentSolution(vehicle)) {
                warn("no vehicle named " + vehicle + " has been heard of lately; its settings wait until it appears");
            }
        }
        return 0;
    }

    private boolean hasToken() throws IOException {
        return where.kafka.address == null
                && DataFolder.existing(where.folder()).tokens().knowsVehicle(vehicle);
    }

    private Map<String, String> parsed() {
        Map<String, String> values = new TreeMap<>();
        for (String setting : settings) {
            try {
                Map<String, String> one = VehicleOverrides.parse(setting);
                Require.that(one.size() == 1, "expected KEY=VALUE");
                values.putAll(one);
            } catch (IllegalArgumentException bad) {
                throw new BadInputException(
                        setting, String.valueOf(bad.getMessage()).replaceFirst("^line \\d+: ", ""));
            }
        }
        return values;
    }

    private Map<String, String> changed(Map<String, String> before, Map<String, String> given) {
        Map<String, String> after = new TreeMap<>(action == Action.UNSET && settings.isEmpty() ? Map.of() : before);
        after.putAll(given);
        for (String key : action == Action.UNSET ? settings : List.<String>of()) {
            if (after.remove(key) == null) {
                throw new BadInputException(key, "is not set for " + vehicle);
            }
        }
        return after;
    }
}
