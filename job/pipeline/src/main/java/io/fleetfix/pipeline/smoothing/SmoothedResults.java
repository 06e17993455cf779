package io.fleetfix.pipeline.smoothing;

import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Solution;

/** Takes the output of a run that is smoothed. */
public interface SmoothedResults extends Results {

    /** One comes for each solution, after the last of those. */
    void smoothed(Solution solution);
}
