package io.fleetfix.analysis.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Writes out results in which it is known what went wrong where. Second 0 is 12:00:00 UTC. */
abstract class WrittenResults {

    private static final String HEADER = "vehicle,gps_week,gps_tow,lat_deg,lon_deg,height_m,sigma_n_m,sigma_e_m,"
            + "sigma_d_m,hpl_m,vpl_m,mode,sats_seen,sats_used,risk,spec_met,penalty,carrier";
    private static final int NOON_TOW = 129_618;
    private static final double DEG_PER_M = 1 / 111_190.0;

    @TempDir
    Path folder;

    String page(References.Given... references) throws IOException {
        new Report(Run.all(List.of(folder)), any -> List.of(references), Set.of())
                .page()
                .writeTo(folder.resolve("page.html"));
        return Files.readString(folder.resolve("page.html"));
    }

    /** With one bar in place of each run of tags. */
    static String text(String page) {
        return page.replaceAll("(<[^>]*>\\n?)+", "|");
    }

    void solutions(List<String> rows) throws IOException {
        Files.write(
                folder.resolve("solutions.csv"),
                Stream.concat(Stream.of(HEADER), rows.stream()).toList());
    }

    References.Given truth(String vehicle, String name, int from, int until, double northM) throws IOException {
        Path file = Files.write(
                folder.resolve(name),
                Stream.concat(
                                Stream.of("gps_week,gps_tow,lat_deg,lon_deg,height_m"),
                                IntStream.range(from, until)
                                        .mapToObj(s -> "2369," + (NOON_TOW + s) + "," + place(s, northM)))
                        .toList());
        return new References.Given(vehicle, Truth.read(file, warning -> {}));
    }

    static List<String> track(String vehicle, int seconds, IntFunction<String> rest) {
        return IntStream.range(0, seconds)
                .mapToObj(s -> start(vehicle, s) + rest.apply(s))
                .toList();
    }

    static String start(String vehicle, int second) {
        return vehicle + ",2369," + (NOON_TOW + second) + ",";
    }

    /** The vehicle drives east. */
    static String place(int second, double northM) {
        return (48 + northM * DEG_PER_M) + "," + (11 + second * 1e-4) + ",0";
    }

    static String fix(int second, double northM, double levelM, String carrier) {
        return place(second, northM) + ",1,1,2," + levelM + ",9,dgnss,20,18,5,true,0," + carrier;
    }

    static String lost() {
        return ",,,,,,,,none,2,0,,false,,none";
    }
}
