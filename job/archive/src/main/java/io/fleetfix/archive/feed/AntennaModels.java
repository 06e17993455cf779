package io.fleetfix.archive.feed;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Finds final orbits that were made with another antenna model than that of the ANTEX files beside them. */
final class AntennaModels {
    private final Map<String, Path> ofAntennas = new TreeMap<>();
    private final Map<String, Path> ofOrbits = new TreeMap<>();

    void note(Path file, Correction correction) {
        if (correction instanceof SatelliteAntenna antenna && !antenna.model().isEmpty()) {
            ofAntennas.putIfAbsent(antenna.model(), file);
        } else if (correction instanceof ProductConventions stated && stated.slot() == ProductConventions.OF_ORBITS) {
            ofOrbits.putIfAbsent(stated.antennaModel(), file);
        }
    }

    List<String> warnings() {
        return ofAntennas.entrySet().stream()
                .flatMap(antennas -> ofOrbits.entrySet().stream()
                        .filter(orbits -> !ofAntennas.containsKey(orbits.getKey()))
                        .map(orbits -> antennas.getValue() + ": its antenna model is " + antennas.getKey() + ", but "
                                + orbits.getValue() + " was made with " + orbits.getKey()
                                + ". Ranges are decimetres off and no integer is fixed; give the ANTEX file of "
                                + orbits.getKey()))
                .toList();
    }
}
