package io.fleetfix.positioning.estimation.ranging;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.result.Mode;
import java.util.List;

/**
 * One epoch, modelled at one point.
 *
 * @param source the name of the corrections in use; empty for none
 * @param unmatched satellites whose corrections refer to an ephemeris that is not at hand
 */
public record Ranges(
        LocalFrame frame,
        Mode mode,
        String source,
        List<Range> ranges,
        List<Excluded> excluded,
        List<Satellite> unmatched) {}
