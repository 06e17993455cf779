package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.kalman.PackedGaussian;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that the carrier filter remembers of one vehicle.
 *
 * @param way since the last update
 * @param stepGpsNs the last epoch whose phases were looked at
 * @param slipped the {@link Arc#key keys} of the phases that have slipped since the last update, or may have
 */
public record CarrierState(Update update, DeadReckoning way, long stepGpsNs, int[] slipped) {

    /**
     * What the last update of the slow states left.
     *
     * @param terms of its provider
     * @param framed whether that provider's frame is known
     * @param originEcefM the point that the position states are counted from
     * @param lastFix null unless the states hold the way from a fixed position
     */
    public record Update(
            long gpsNs,
            CarrierModel.Terms terms,
            boolean framed,
            Vector3 originEcefM,
            PackedGaussian states,
            List<SatelliteArcs> satellites,
            NoiseLevel noise,
            GlonassDelay glonass,
            Standstill standstill,
            @Nullable LastFix lastFix,
            CarrierEstimate estimate) {}

    CarrierEstimate estimate() {
        return update.estimate().movedBy(way);
    }

    double sinceUpdateS() {
        return GpsTime.seconds(way.gpsNs() - update.gpsNs());
    }

    boolean hasSlipped(int key) {
        return Arrays.binarySearch(slipped, key) >= 0;
    }

    /** At a later epoch, by the code filter's displacement. A file flags a slip in one epoch only, so flags are noted. */
    CarrierState at(CarrierInput input, Tuning tuning) {
        double elapsedS = GpsTime.seconds(input.gpsNs() - way.gpsNs());
        int[] flagged = slipped;
        for (Observation signal : input.epoch().observations()) {
            if (Arc.isFlagged(signal, elapsedS) && !Double.isNaN(signal.phaseCycles())) {
                flagged = with(flagged, Arc.key(signal.satellite(), signal.band()));
            }
        }
        return new CarrierState(update, way.to(input.gpsNs(), input.code(), tuning.motion()), stepGpsNs, flagged);
    }

    /** After a look at the phases that needed no update. */
    CarrierState after(DeadReckoning tracked, int[] broken) {
        int[] all = slipped;
        for (int key : broken) {
            all = with(all, key);
        }
        return new CarrierState(update, tracked, tracked.gpsNs(), all);
    }

    private static int[] with(int[] keys, int key) {
        return Arrays.binarySearch(keys, key) >= 0
                ? keys
                : IntStream.concat(IntStream.of(keys), IntStream.of(key))
                        .sorted()
                        .toArray();
    }
}
