package io.fleetfix.analysis.report;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the {@code signals.csv} of {@code --explain} one epoch at a time, so that memory does not grow with the fleet. */
final class SignalEpochs {

    private SignalEpochs() {}

    /** What does not apply is NaN, or for the ambiguity empty. */
    record Signal(
            String satellite,
            double azimuthDeg,
            double elevationDeg,
            double residualM,
            double sigmaM,
            double weight,
            double phaseWeight,
            double phaseResidualM,
            String ambiguity) {

        /** Whether its code was measured against the position, and not left out beforehand. */
        boolean isMeasured() {
            return Double.isFinite(weight + residualM);
        }

        Vector3 sightNed() {
            double azimuthRad = Math.toRadians(azimuthDeg);
            double elevationRad = Math.toRadians(elevationDeg);
            return new Vector3(
                    Math.cos(elevationRad) * Math.cos(azimuthRad),
                    Math.cos(elevationRad) * Math.sin(azimuthRad),
                    -Math.sin(elevationRad));
        }
    }

    /** Takes some epochs of one vehicle. */
    interface Reader {
        boolean wants(long gpsNs);

        void accept(long gpsNs, List<Signal> signals);
    }

    private record Gathered(long gpsNs, List<Reader> readers, List<Signal> signals) {
        void pass() {
            readers.forEach(reader -> reader.accept(gpsNs, signals));
        }
    }

    /** @param readers by vehicle */
    static void read(Path file, Map<String, List<Reader>> readers) {
        Map<String, Gathered> open = new HashMap<>();
        CsvRows.read(file, row -> {
            String vehicle = row.vehicle();
            long gpsNs = Tracks.gpsNs(row);
            Gathered epoch = open.get(vehicle);
            if (epoch == null || epoch.gpsNs() != gpsNs) {
                if (epoch != null) {
                    epoch.pass();
                }
                epoch = new Gathered(
                        gpsNs,
                        readers.getOrDefault(vehicle, List.of()).stream()
                                .filter(reader -> reader.wants(gpsNs))
                                .toList(),
                        new ArrayList<>());
                open.put(vehicle, epoch);
            }
            if (!epoch.readers().isEmpty()) {
                epoch.signals().add(signal(row));
            }
        });
        open.values().forEach(Gathered::pass);
    }

    private static Signal signal(CsvRows.Row row) {
        return new Signal(
                row.text("satellite"),
                row.optional("azimuth_deg"),
                row.optional("elevation_deg"),
                row.number("residual_m"),
                row.number("sigma_m"),
                row.number("weight"),
                row.optional("phase_weight"),
                row.optional("phase_residual_m"),
                row.has("ambiguity") ? row.text("ambiguity") : "");
    }
}
