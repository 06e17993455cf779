package io.fleetfix.positioning.estimation.ranging;

import io.fleetfix.positioning.estimation.sky.Excluded;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One epoch, modelled at one point.
 *
 * @param source the name of the corrections in use; empty for none
 * @param unmatched satellites whose corrections refer to an ephemeris that is not at hand
 * @param base the chosen base station's corrections, with its phases; null unless the mode is DGNSS
 */
public record EpochResiduals(
        LocalFrame frame,
        Mode mode,
        String source,
        List<SignalResiduals> ranges,
        List<Excluded> excluded,
        List<Satellite> unmatched,
        @Nullable CorrectionSource base) {}
