package io.fleetfix.service.export;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.Solution;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The bases that a vehicle could choose among at one epoch of its log. Its position is found only if there are many. */
final class NearBases {
    /** A base that has not been heard for this long is no rival. An epoch that gave no position is tried again after it. */
    private static final long RECENT_NS = 60 * NS_PER_S;

    private final Settings settings;
    private final Map<String, Site> sites = new HashMap<>();
    private VehicleState navigation = VehicleState.NEW;
    private @Nullable Epoch unplaced;
    private @Nullable Vector3 placeEcefM;
    private long triedGpsNs;

    private record Site(Vector3 ecefM, long heardGpsNs) {}

    NearBases(Settings settings) {
        this.settings = settings;
    }

    void learn(Correction decodedByVehicle) {
        navigation = navigation.learn(decodedByVehicle);
    }

    void moveTo(Epoch epoch) {
        unplaced = epoch;
        triedGpsNs = 0;
    }

    void heard(String source, Vector3 ecefM, long gpsNs) {
        sites.put(source, new Site(ecefM, gpsNs));
    }

    /** The base must have been heard. The blocks give the ephemerides. */
    boolean isNear(String source, List<Block> blocks) {
        if (sites.size() <= DistantBases.RIVALS) {
            return true;
        }
        Site own = requireNonNull(sites.get(source));
        if (unplaced != null && abs(own.heardGpsNs() - triedGpsNs) > RECENT_NS) {
            triedGpsNs = own.heardGpsNs();
            locate(unplaced, blocks);
        }
        Vector3 fromEcefM = placeEcefM;
        if (fromEcefM == null) {
            return false;
        }
        double distanceM = own.ecefM().minus(fromEcefM).norm();
        return sites.values().stream()
                        .filter(other -> abs(other.heardGpsNs() - own.heardGpsNs()) <= RECENT_NS
                                && other.ecefM().minus(fromEcefM).norm() < distanceM)
                        .count()
                < DistantBases.RIVALS;
    }

    private void locate(Epoch epoch, List<Block> blocks) {
        CorrectionView view = CorrectionStore.viewOf(settings, blocks);
        Solution solution = Positioners.of(settings)
                .step("", navigation, epoch, null, view, false)
                .solution();
        if (solution.hasPosition()) {
            placeEcefM = Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM())
                    .ecefM();
            unplaced = null;
        }
    }
}
