package io.fleetfix.cli;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import picocli.CommandLine;

/** The real recordings, with the inputs that each is run with. */
enum Drive {
    UCR(
            "ucr-2021-052",
            "--obs rover.obs.gz --nav broadcast.nav.gz --corrections corrections.ssr.gz --corrections ustec.21i.gz"),
    KAMAKURA("kamakura-2021-265", "--obs rover.obs.gz --nav broadcast.nav --corrections corrections.ssr"),
    CUT0("cut0-2015-194", "--obs rover.obs.gz --nav broadcast.nav --corrections corrections.ssr.gz"),
    WALK("fuerteventura-walk-2019", "--obs rover.ubx.gz --nav broadcast.nav.gz"),
    RIVERSIDE("ucr-riverside-2020", "--obs rover.obs.gz --nav broadcast.nav.gz --base base.obs.gz"),
    KLT("hk-klt-2021", "--obs rover.obs.gz --nav broadcast.nav.gz --base base.obs.gz"),
    TOKYO("tokyo-tsukishima-2020", "--obs rover.obs.gz --nav broadcast.nav.gz --base base.obs.gz"),
    TST("hk-tst-2021", "--obs rover.obs.gz --nav broadcast.nav.gz"),
    ROMA("roma-2026-037", "--obs rover.obs.gz --nav broadcast.nav");

    private final String folder;
    private final String inputs;

    Drive(String folder, String inputs) {
        this.folder = folder;
        this.inputs = inputs;
    }

    Path file(String name) {
        return Shared.data(folder + "/" + name);
    }

    List<String> command(String name) {
        return Stream.concat(
                        Stream.of(name),
                        Stream.of(inputs.split(" "))
                                .map(word -> word.startsWith("--")
                                        ? word
                                        : file(word).toString()))
                .toList();
    }

    /** The inputs as the job would get them. */
    List<Input> inputs(String... moreFlags) {
        return read(Stream.concat(command("").stream().skip(1), Stream.of(moreFlags))
                .toArray(String[]::new));
    }

    static List<Input> read(String... arguments) {
        InputFlags flags = CommandLine.populateCommand(new InputFlags(), arguments);
        List<Input> all = new ArrayList<>();
        try (Archive feed = flags.open()) {
            feed.forEachRemaining(all::add);
        }
        return all;
    }

    /** The reference positions by second of week. */
    NavigableMap<Double, Vector3> truth() {
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        try {
            for (Map<String, String> row : Cli.rows(file("truth.csv"))) {
                truth.put(Double.valueOf(row.get("gps_tow")), position(row));
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return truth;
    }

    static Vector3 position(Map<String, String> row) {
        return Geodetic.ofDegrees(
                        Double.parseDouble(row.get("lat_deg")),
                        Double.parseDouble(row.get("lon_deg")),
                        Double.parseDouble(row.get("height_m")))
                .ecefM();
    }
}
