package io.fleetfix.cli;

import io.fleetfix.archive.write.TrackFormat;
import java.util.Set;
import java.util.stream.Collectors;

/** What {@code --format} takes: the formats with a file for each vehicle, and Parquet, with one file for all. */
enum OutputFormat {
    POS,
    NMEA,
    GPX,
    KML,
    GEOJSON,
    PARQUET;

    static Set<TrackFormat> tracks(Set<OutputFormat> formats) {
        return formats.stream()
                .filter(format -> format != PARQUET)
                .map(format -> TrackFormat.valueOf(format.name()))
                .collect(Collectors.toSet());
    }
}
