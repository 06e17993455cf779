package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One run of the command line, in this process. */
record Cli(int status, String out, String err) {

    static Cli run(List<String> arguments, Object... more) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] all = Stream.concat(arguments.stream(), Stream.of(more).map(String::valueOf))
                .toArray(String[]::new);
        int status = Fleetfix.commandLine(all)
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(all);
        return new Cli(status, out.toString(), err.toString());
    }

    static Cli run(Object... arguments) {
        return run(List.of(), arguments);
    }

    Cli succeeded() {
        assertThat(status).as(err).isZero();
        return this;
    }

    /** Bad input gives status 2 and one line. */
    void refused(String... mentioning) {
        assertThat(status).as(err).isEqualTo(2);
        assertThat(err).hasLineCount(1).contains(mentioning);
    }

    static List<Map<String, String>> rows(Path csv) throws IOException {
        List<String> lines = Files.readAllLines(csv);
        String[] names = lines.get(0).split(",");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            String[] values = line.split(",", -1);
            rows.add(IntStream.range(0, names.length).boxed().collect(Collectors.toMap(i -> names[i], i -> values[i])));
        }
        return rows;
    }
}
