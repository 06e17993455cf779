package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The corrections of one source that an epoch may see. Only those valid at the time asked for are returned. */
public interface CorrectionSource {

    String name();

    /** The last correction that refers to this time or an earlier one, and passes the test. */
    <C extends Correction> @Nullable C latest(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test);

    /** The first correction that refers to a later time, and passes the test. */
    <C extends Correction> @Nullable C next(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test);

    default <C extends Correction> @Nullable C latest(Class<C> kind, int slot, long gpsNs) {
        return latest(kind, slot, gpsNs, any -> true);
    }

    /** False only if every ephemeris that it has of this satellite is healthy. */
    default boolean mayDoubt(Satellite satellite) {
        return true;
    }

    /** Of what many sources have sent: the same, but where they conflict this one's word holds. */
    default CorrectionSource trusting(String provider) {
        return this;
    }
}
