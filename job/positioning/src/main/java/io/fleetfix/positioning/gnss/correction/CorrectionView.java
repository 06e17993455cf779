package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Iterator;
import java.util.List;

/** Everything that one epoch may see. */
public interface CorrectionView {

    /** A base station with its latest code corrections, and how far it is from a receiver. */
    record Base(CorrectionSource source, BaseLines lines, double distanceM) {}

    /** What is the same whoever sent it, such as ephemerides and Klobuchar coefficients. */
    CorrectionSource pooled();

    /** What the named sources sent apart from base data, most preferred first. */
    List<CorrectionSource> sources();

    /** The bases that have corrections for this time, nearest first. Each is looked up only when it is asked for. */
    Iterator<Base> bases(Vector3 receiverEcefM, long gpsNs);
}
