package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.estimation.code.FilterState;
import io.fleetfix.positioning.estimation.inertial.ImuState;
import io.fleetfix.positioning.estimation.integrity.BaseDoubt;
import io.fleetfix.positioning.estimation.integrity.MonitorState;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that positioning remembers of one vehicle.
 *
 * @param ephemerides those that the vehicle decoded itself, which serve no other
 * @param imu null for a vehicle that has none
 */
public record VehicleState(
        @Nullable FilterState filter,
        MonitorState monitor,
        List<Ephemeris> ephemerides,
        @Nullable Klobuchar klobuchar,
        @Nullable ImuState imu,
        @Nullable CarrierState carrier,
        BaseDoubt baseDoubt) {

    public static final VehicleState NEW =
            new VehicleState(null, MonitorState.NEW, List.of(), null, null, null, BaseDoubt.NONE);

    /** Corrections may still name the ephemeris before the current one. */
    private static final int PER_SATELLITE = 2;

    private static final int MAX_EPHEMERIDES = 128;

    /** Drops its own copy of an ephemeris, and the older ones, once the fleet's corrections have it. */
    public VehicleState without(Ephemeris pooled) {
        List<Ephemeris> kept = new ArrayList<>(ephemerides);
        return kept.removeIf(own -> own.slot() == pooled.slot() && own.gpsNs() <= pooled.gpsNs())
                ? new VehicleState(filter, monitor, List.copyOf(kept), klobuchar, imu, carrier, baseDoubt)
                : this;
    }

    /** Takes up an ephemeris or Klobuchar coefficients that the vehicle decoded. Nothing else is believed of it. */
    public VehicleState learn(Correction decoded) {
        if (decoded instanceof Klobuchar coefficients) {
            return new VehicleState(filter, monitor, ephemerides, coefficients, imu, carrier, baseDoubt);
        }
        if (!(decoded instanceof Ephemeris ephemeris) || ephemerides.contains(ephemeris)) {
            return this;
        }
        // Newest first, so that the limits drop the oldest.
        List<Ephemeris> kept = new ArrayList<>(List.of(ephemeris));
        int ofSatellite = 1;
        for (Ephemeris old : ephemerides) {
            boolean surplus = old.slot() == ephemeris.slot() && ++ofSatellite > PER_SATELLITE;
            if (!surplus && old.validUntilGpsNs() >= ephemeris.validFromGpsNs() && kept.size() < MAX_EPHEMERIDES) {
                kept.add(old);
            }
        }
        return new VehicleState(filter, monitor, List.copyOf(kept), klobuchar, imu, carrier, baseDoubt);
    }
}
