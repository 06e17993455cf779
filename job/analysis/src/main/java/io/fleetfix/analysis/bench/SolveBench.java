package io.fleetfix.analysis.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** {@code solve} against RTKLIB's {@code rnx2rtkp}, each as a whole process, on the same unpacked files. */
public record SolveBench(Sheet sheet) {
    private static final int VEHICLES = 40;

    /** RTKLIB takes one drive at a time, and its rate does not depend on how many it is given. */
    private static final int RTKLIB_RUNS = 6;

    private static final Pattern TIME = Pattern.compile("(\\d+)m([\\d.]+)s");

    public void code(@Nullable Path drive) throws IOException, InterruptedException {
        run("Code", drive, "rtklib.conf", "off", 12);
    }

    public void rtk(@Nullable Path drive) throws IOException, InterruptedException {
        run("RTK", drive, "rtklib-rtk.conf", "auto", 10);
    }

    private void run(String kind, @Nullable Path drive, String rtklibOptions, String carrier, int targetRatio)
            throws IOException, InterruptedException {
        sheet.heading(kind + ": solve with " + VEHICLES + " vehicles of a real drive, against rnx2rtkp with "
                + rtklibOptions);
        String launcher = System.getProperty("fleetfix.launcher");
        if (drive == null || launcher == null) {
            sheet.line("  skipped: it needs --drive DIR, rnx2rtkp on the path, and a start through ./fleetfix");
            return;
        }
        try (Scratch scratch = new Scratch("fleetfix-bench-")) {
            String rover = unpacked(drive, "rover.obs", scratch.folder);
            String base = unpacked(drive, "base.obs", scratch.folder);
            String nav = unpacked(drive, "broadcast.nav", scratch.folder);
            Path track = scratch.folder.resolve("rtklib.pos");
            List<String> theirs = List.of(
                    "rnx2rtkp",
                    "-k",
                    unpacked(drive, rtklibOptions, scratch.folder),
                    "-o",
                    track.toString(),
                    rover,
                    base,
                    nav);
            List<String> ours = new ArrayList<>(List.of(launcher));
            ours.addAll(List.of("solve", "--nav", nav, "--base", base, "--out", scratch.folder.toString()));
            ours.addAll(List.of(
                    "--config",
                    Files.writeString(scratch.folder.resolve("bench.conf"), "carrier = " + carrier)
                            .toString()));
            IntStream.range(0, VEHICLES).forEach(i -> ours.addAll(List.of("--obs", "car-" + i + "=" + rover)));

            double theirsS = 0;
            double oursS = 0;
            for (int run = 0; run < RTKLIB_RUNS; run++) {
                theirsS += cpuS(theirs) / RTKLIB_RUNS;
                oursS += run == RTKLIB_RUNS / 2 ? cpuS(ours) : 0;
            }
            double theirRate = rows(track, "%") / theirsS;
            double ourRate = rows(scratch.folder.resolve("solutions.csv"), "vehicle,") / oursS;
            sheet.line(
                    "  solve %.0f epochs per CPU second, start-up included; rnx2rtkp %.0f: ratio %.1f",
                    ourRate, theirRate, ourRate / theirRate);
            sheet.verdict(targetRatio + " times", ourRate >= targetRatio * theirRate);
        }
    }

    private static String unpacked(Path drive, String name, Path folder) throws IOException {
        Path packed = drive.resolve(name + ".gz");
        if (!Files.exists(packed) && !Files.exists(drive.resolve(name))) {
            throw new BadInputException(drive, "has no " + name);
        }
        try (InputStream in = Files.exists(packed)
                ? new GZIPInputStream(Files.newInputStream(packed))
                : Files.newInputStream(drive.resolve(name))) {
            Files.copy(in, folder.resolve(name));
        }
        return folder.resolve(name).toString();
    }

    /** User and system time, which the shell's {@code times} gives for its children on its last line. */
    private static double cpuS(List<String> command) throws IOException, InterruptedException {
        List<String> timed = new ArrayList<>(List.of("sh", "-c", "\"$@\" >/dev/null 2>&1 && times", "sh"));
        timed.addAll(command);
        Process process = new ProcessBuilder(timed).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(command.get(0) + " failed, or is not installed");
        }
        return TIME.matcher(output.replace(',', '.'))
                .results()
                .skip(2)
                .mapToDouble(time -> 60 * Double.parseDouble(time.group(1)) + Double.parseDouble(time.group(2)))
                .sum();
    }

    private static long rows(Path file, String headerStart) throws IOException {
        try (Stream<String> lines = Files.lines(file)) {
            return lines.filter(line -> !line.startsWith(headerStart)).count();
        }
    }
}
