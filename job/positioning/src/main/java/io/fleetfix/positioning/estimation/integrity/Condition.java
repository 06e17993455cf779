package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.result.AlertKind;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What another part of the step has to report in one epoch.
 *
 * @param finding null if the condition does not hold
 * @param raiseS how long it must hold before it is raised
 * @param clearS how long it must be absent before it is cleared
 */
public record Condition(
        AlertKind kind, @Nullable Supplier<Finding> finding, double raiseS, double clearS, String clearedMessage) {}
