package io.fleetfix.positioning.join.setup;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.code.weighting.Specification;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.estimation.integrity.IntegrityOptions;
import io.fleetfix.positioning.join.config.Settings;
import java.util.stream.Stream;

/** Builds the pure step from the settings. */
public final class Positioners {
    private Positioners() {}

    public static Positioner of(Settings settings) {
        return of(settings, filterOptions(settings, weigher(settings)));
    }

    /** With other options for the filter than the settings' own, for a study. */
    public static Positioner of(Settings settings, FilterOptions filter) {
        return new Positioner(
                filter,
                settings.usesCarrier(),
                new IntegrityOptions(
                        settings.get(Settings.RISK),
                        Stream.of(
                                        Settings.HORIZONTAL_LIMIT,
                                        Settings.VERTICAL_LIMIT,
                                        Settings.ALONG_TRACK_LIMIT,
                                        Settings.CROSS_TRACK_LIMIT)
                                .map(settings::get)
                                .toList(),
                        specification(settings)));
    }

    public static FilterOptions filterOptions(Settings settings, Weigher weigher) {
        return new FilterOptions(
                settings.get(Settings.ESTIMATOR),
                weigher,
                settings.get(Settings.PROFILE),
                settings.get(Settings.MULTIPATH),
                settings.get(Settings.DIFFERENCES),
                1000 * settings.get(Settings.BASE_RANGE),
                settings.frames());
    }

    private static Specification specification(Settings settings) {
        return new Specification(settings.get(Settings.SPEC_HORIZONTAL), settings.get(Settings.SPEC_VERTICAL));
    }

    public static Weigher weigher(Settings settings) {
        return settings.get(Settings.ESTIMATOR)
                .weigher(
                        settings.get(Settings.PROFILE),
                        specification(settings),
                        settings.get(Settings.NP_THRESHOLD),
                        settings.get(Settings.NODE_BUDGET).intValue());
    }
}
