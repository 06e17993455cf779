package io.fleetfix.analysis.study;

import io.fleetfix.archive.write.RinexNavigationWriter;
import io.fleetfix.archive.write.RinexObservationWriter;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.UnaryOperator;

/** Takes apart, changes and saves one vehicle's inputs, with their epochs decoded. */
public final class Drives {
    public static final String ROVER_FILE = "rover.obs";
    public static final String BASE_FILE = "base.obs";
    public static final String NAVIGATION_FILE = "broadcast.nav";

    private Drives() {}

    /** Writes the rover's epochs, the ephemerides and, if there is one, the base's epochs as RINEX files. */
    public static void writeRinex(List<Input> inputs, Path folder) throws IOException {
        List<Correction> corrections = corrections(inputs);
        List<BaseEpoch> base = baseEpochs(inputs);
        Files.createDirectories(folder);
        Files.writeString(folder.resolve(ROVER_FILE), RinexObservationWriter.text(epochs(inputs), null));
        Files.writeString(folder.resolve(NAVIGATION_FILE), RinexNavigationWriter.text(corrections));
        if (!base.isEmpty()) {
            List<Epoch> epochs = base.stream().map(BaseEpoch::epoch).toList();
            Files.writeString(
                    folder.resolve(BASE_FILE),
                    RinexObservationWriter.text(epochs, base.get(0).antennaEcefM()));
        }
    }

    /** The change sees the vehicle's epochs in their order. */
    static List<Input> changingEpochs(List<Input> inputs, UnaryOperator<Epoch> change) {
        List<Input> changed = new ArrayList<>(inputs.size());
        for (Input input : inputs) {
            Payload payload = input.payload() instanceof Payload.Upload upload && upload.epoch() != null
                    ? new Payload.Upload(change.apply(upload.epoch()), upload.navigation())
                    : input.payload();
            changed.add(new Input(input.topic(), input.key(), input.receivedAtMs(), payload));
        }
        return changed;
    }

    static List<Epoch> epochs(List<Input> inputs) {
        List<Epoch> epochs = new ArrayList<>();
        for (Input input : inputs) {
            if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                epochs.add(upload.epoch());
            }
        }
        return epochs;
    }

    static List<BaseEpoch> baseEpochs(List<Input> inputs) {
        return corrections(inputs).stream()
                .filter(BaseEpoch.class::isInstance)
                .map(BaseEpoch.class::cast)
                .toList();
    }

    /** Those of every source, and the navigation data that the vehicle decoded. */
    static List<Correction> corrections(List<Input> inputs) {
        List<Correction> all = new ArrayList<>();
        for (Input input : inputs) {
            if (input.payload() instanceof Payload.Corrections corrections) {
                all.addAll(corrections.items());
            } else if (input.payload() instanceof Payload.Upload upload) {
                all.addAll(upload.navigation());
            }
        }
        return all;
    }

    /** The value whose time is nearest, of a map that is not empty. */
    static <T> T nearest(NavigableMap<Long, T> byTime, long gpsNs) {
        Map.Entry<Long, T> before = byTime.floorEntry(gpsNs);
        Map.Entry<Long, T> after = byTime.ceilingEntry(gpsNs);
        boolean earlier = after == null || (before != null && gpsNs - before.getKey() <= after.getKey() - gpsNs);
        return (earlier ? before : after).getValue();
    }
}
