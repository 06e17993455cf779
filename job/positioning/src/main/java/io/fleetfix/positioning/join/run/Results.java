package io.fleetfix.positioning.join.run;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;

/** Takes the output of a run over an archive. For each vehicle or source it comes in order. */
public interface Results {
    void solution(Solution solution);

    void alert(Alert alert);

    void reject(String key, String reason);

    /** Comes just before the solution that it gave. Only a run in one process tells this. */
    default void step(Positioner.Step step) {}

    /** A vehicle sent an epoch again, and it was dropped. Only a run in one process tells this. */
    default void repeat(String vehicle) {}
}
