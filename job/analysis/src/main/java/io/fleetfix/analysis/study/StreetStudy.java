package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Solves a drive under its own sky, and in made {@link Street streets}.
 *
 * @param rtklibOptions to solve the same files with {@code rnx2rtkp} too
 * @param folder gets a folder of RINEX files for the open sky, and one for each street
 */
public record StreetStudy(
        double wallsDeg, int runs, long seed, @Nullable Path rtklibOptions, Path folder) {

    public Findings run(Lab lab) throws IOException {
        List<Input> open = lab.drive().apply(0);
        if (rtklibOptions != null && Drives.baseEpochs(open).isEmpty()) {
            throw new BadInputException("--rtklib", "needs a base station; give one with --base");
        }
        Map<String, BiFunction<List<Input>, Path, Score>> solvers = solvers(lab);
        List<String> names = List.copyOf(solvers.keySet());
        List<Score> underOpenSky = solve(lab, solvers, open, folder.resolve("open"));
        List<List<Score>> inStreets = new ArrayList<>();
        for (int run = 0; run < runs; run++) {
            List<Input> street = Street.over(open, lab.truth(), wallsDeg, seed + run);
            inStreets.add(solve(lab, solvers, street, folder.resolve("street-" + (seed + run))));
        }
        Plot openPlot = new Plot("Horizontal error under the drive's own sky", "m", "% of epochs", Plot.Option.LOG_X);
        Plot streetPlot = new Plot("Horizontal error in the streets", "m", "% of epochs", Plot.Option.LOG_X);
        List<Map<String, String>> rows = new ArrayList<>();
        for (int k = 0; k < names.size(); k++) {
            int solver = k;
            Score pooled = Score.pooled(
                    inStreets.stream().map(scores -> scores.get(solver)).toList());
            rows.add(row("open", names.get(k), underOpenSky.get(k), openPlot));
            rows.add(row("street", names.get(k), pooled, streetPlot));
        }
        return new Findings(
                runs + " streets from seed " + seed + " are laid over the drive, with walls up to "
                        + Text.fixed(wallsDeg, 0) + "°. " + Street.DESCRIPTION
                        + " A base keeps its sky. The folders beside this page hold each street as RINEX.",
                rows,
                List.of("sky"),
                "solver",
                List.of(openPlot, streetPlot));
    }

    private Map<String, BiFunction<List<Input>, Path, Score>> solvers(Lab lab) {
        Map<String, BiFunction<List<Input>, Path, Score>> solvers = new LinkedHashMap<>();
        for (String name : lab.ownEstimators()) {
            solvers.put(
                    name, (inputs, files) -> lab.solve(inputs, lab.with(name)).score());
            if (lab.settings().usesCarrier()) {
                Settings code = lab.with(name).with(Settings.CARRIER.key(), "off");
                solvers.put(name + " with carrier = off", (inputs, files) -> lab.solve(inputs, code)
                        .score());
            }
        }
        if (rtklibOptions != null) {
            Rnx2rtkp rtklib = new Rnx2rtkp(rtklibOptions);
            solvers.put(
                    "rnx2rtkp with " + rtklibOptions.getFileName(),
                    (inputs, files) -> Score.of(rtklib.solve(files), lab.truth()));
        }
        return solvers;
    }

    private static List<Score> solve(
            Lab lab, Map<String, BiFunction<List<Input>, Path, Score>> solvers, List<Input> inputs, Path files)
            throws IOException {
        Drives.writeRinex(inputs, files);
        return lab.each(List.copyOf(solvers.values()), solver -> solver.apply(inputs, files));
    }

    private static Map<String, String> row(String sky, String solver, Score score, Plot plot) {
        plot.add(Series.distribution(solver, score.values(Score.Miss::horizontalM)));
        Map<String, String> row = Lab.row("sky", sky, "solver", solver);
        row.putAll(score.figures());
        return row;
    }
}
