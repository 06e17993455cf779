package io.fleetfix.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.testing.Shared;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's options for the JVM, tried on a program that stands in for the service. */
class LauncherTest {
    private static final String LAUNCHER =
            Shared.ROOT.resolve("job/cli/src/dist/bin/fleetfix").toString();

    /** Keeps a hundredth of what it allocates, and prints each percent of the maximum heap that it reaches. */
    static final class Hoarder {

        private Hoarder() {}

        public static void main(String[] args) {
            List<byte[]> kept = new ArrayList<>();
            byte[][] recent = new byte[100][];
            for (long percent = 0; ; kept.add(recent[0])) {
                Arrays.setAll(recent, any -> new byte[1000]);
                if (100_000L * kept.size() / Runtime.getRuntime().maxMemory() > percent) {
                    System.out.println(++percent);
                }
            }
        }
    }

    @Test
    void onlyAShortRunGoesWithoutTheOptimisingCompiler(@TempDir Path home) throws Exception {
        Path java = Files.createDirectories(home.resolve("bin")).resolve("java");
        assertThat(Files.writeString(java, "#!/bin/sh\necho \"$@\"\n").toFile().setExecutable(true))
                .isTrue();
        byte[] drive = new byte[20_000_000];
        new Random(1).nextBytes(drive);
        Files.write(Files.createDirectories(home.resolve("day=1")).resolve("a drive.obs"), drive);
        String file = "day=1/a drive.obs";
        String firstOnly = "-XX:TieredStopAtLevel=1";

        assertThat(options(home, "solve", "--obs", file, "--out", "day=1")).contains(firstOnly);
        assertThat(options(home, "inspect", file)).contains(firstOnly);
        assertThat(options(home, "replay", "--obs", file)).contains(firstOnly);
        assertThat(options(home, "solve", "--obs", "a=" + file, "--obs=b=" + file))
                .doesNotContain(firstOnly);
        assertThat(options(home, "solve", "--drives", "day=1", "--nav", file)).doesNotContain(firstOnly);
        assertThat(options(home, "solve", "--obs", "/dev/stdin")).doesNotContain(firstOnly);
        assertThat(options(home, "solve", "--obs", file, "--estimator", "raps")).doesNotContain(firstOnly);
        assertThat(options(home, "serve")).doesNotContain(firstOnly);
        // Java refuses to run both compilers on one thread.
        assertThat(optionsWith("-XX:TieredStopAtLevel=4", home, "solve", "--obs", file))
                .doesNotContain(firstOnly, "CICompilerCount");
    }

    /** What the launcher gives to the {@code java} of this home. */
    private static String options(Path home, String... arguments) throws Exception {
        return optionsWith("", home, arguments);
    }

    private static String optionsWith(String users, Path home, String... arguments) throws Exception {
        ProcessBuilder launcher = new ProcessBuilder(LAUNCHER).directory(home.toFile());
        launcher.command().addAll(List.of(arguments));
        launcher.environment().put("JAVA_HOME", home.toString());
        launcher.environment().put("FLEETFIX_JAVA_OPTS", users);
        Process process = launcher.start();
        String options = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).isZero();
        return options;
    }

    @Test
    void theServicesHeapGrowsToItsMaximumAndThenTheProcessEndsWithOneLine(@TempDir Path home) throws Exception {
        Manifest manifest = new Manifest();
        Attributes main = manifest.getMainAttributes();
        main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        main.put(Attributes.Name.MAIN_CLASS, Hoarder.class.getName());
        main.put(
                Attributes.Name.CLASS_PATH,
                Hoarder.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toString());
        new JarOutputStream(Files.newOutputStream(home.resolve("fleetfix.jar")), manifest).close();
        ProcessBuilder launcher = new ProcessBuilder(LAUNCHER, "serve");
        launcher.environment().put("FLEETFIX_HOME", home.toString());
        launcher.environment().put("FLEETFIX_JAVA_OPTS", "-XX:MaxRAM=260m -XX:MinRAMPercentage=25");
        launcher.environment().remove("JAVA_TOOL_OPTIONS");

        Process process = launcher.start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
            assertThat(process.exitValue()).isNotZero();
            assertThat(new String(process.getInputStream().readAllBytes(), UTF_8).lines())
                    .contains("70");
            assertThat(new String(process.getErrorStream().readAllBytes(), UTF_8))
                    .hasLineCount(1)
                    .contains("OutOfMemoryError");
        } finally {
            process.destroyForcibly();
        }
    }
}
