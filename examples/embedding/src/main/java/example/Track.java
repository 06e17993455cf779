package example;

import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prints the positions of a UBX log. Any further files are RTCM 3 corrections. */
public final class Track {

    public static void main(String[] files) throws IOException {
        Navigator navigator = new Navigator("rover", Track::print);
        for (int i = 1; i < files.length; i++) {
            navigator.addCorrections(files[i], Files.readAllBytes(Path.of(files[i])));
        }
        navigator.addObservations(Files.readAllBytes(Path.of(files[0])));
        navigator.finish();
    }

    private static void print(Solution s) {
        System.out.printf("%s %.8f %.8f within %.1f m, %s%n", s.time(), s.latDeg(), s.lonDeg(), s.hplM(), s.mode());
    }
}
