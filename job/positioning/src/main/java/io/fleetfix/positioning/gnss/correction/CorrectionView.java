package io.fleetfix.positioning.gnss.correction;

import java.util.List;

/** Everything that one epoch may see. */
public interface CorrectionView {

    /** What is the same whoever sent it, such as ephemerides and Klobuchar coefficients. */
    CorrectionSource pooled();

    /** The named sources, most preferred first. */
    List<CorrectionSource> sources();
}
