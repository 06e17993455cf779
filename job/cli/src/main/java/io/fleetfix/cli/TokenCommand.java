package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Who may connect to the live service. */
@Command(
        name = "token",
        sortOptions = false,
        description = "Issue, revoke or list tokens. A running service follows within two seconds.")
final class TokenCommand extends Subcommand {
    static final String DEFAULT_DATA = "fleetfix-data";

    private static final int MAX_OVERLAP_HOURS = 365 * 24;

    /** What to do. */
    enum Action {
        ISSUE,
        REVOKE,
        LIST,
        OPEN
    }

    @Parameters(
            index = "0",
            paramLabel = "issue|revoke|list|open",
            description =
                    "issue prints one token a line, and replaces any earlier one of that name. open lets anybody on loopback into the dashboard again, once no operator has a token")
    Action action = Action.LIST;

    @Parameters(index = "1..*", paramLabel = "NAME", description = "A vehicle's name is its mountpoint")
    List<String> names = new ArrayList<>();

    @Option(names = "--operator", description = "For the dashboard, the API and the broker, not for a vehicle")
    boolean operator;

    @Option(
            names = "--overlap-hours",
            paramLabel = "HOURS",
            description = "With issue, how long the earlier token still works (default 0)")
    double overlapHours;

    @Option(names = "--data", paramLabel = "DIR", description = "The service's folder (default " + DEFAULT_DATA + ")")
    Path data = Path.of(DEFAULT_DATA);

    @Override
    public Integer call() throws IOException {
        PrintWriter out = screen();
        boolean named = action == Action.ISSUE || action == Action.REVOKE;
        if (names.isEmpty() == named) {
            throw new BadInputException(Text.word(action), named ? "needs a name" : "takes no name");
        }
        if (!(overlapHours >= 0 && overlapHours <= MAX_OVERLAP_HOURS) || (overlapHours > 0 && action != Action.ISSUE)) {
            throw new BadInputException("--overlap-hours", "goes with issue, and is from 0 to " + MAX_OVERLAP_HOURS);
        }
        if (action != Action.ISSUE && !Files.isDirectory(data)) {
            throw new BadInputException(data, "no such folder");
        }
        Tokens tokens = new DataFolder(data).tokens();
        List<Tokens.Holder> holders = names.stream()
                .map(name -> new Tokens.Holder(operator ? Tokens.Role.OPERATOR : Tokens.Role.VEHICLE, name))
                .toList();
        switch (action) {
            case ISSUE ->
                tokens.issue(holders, Duration.ofSeconds(Math.round(3600 * overlapHours)))
                        .forEach(out::println);
            case REVOKE -> tokens.revoke(holders);
            case LIST -> tokens.grants().forEach(out::println);
            case OPEN -> tokens.unlock();
        }
        if (action == Action.REVOKE && operator && !tokens.hasOperator()) {
            warn(
                    "no operator has a token now, and the dashboard stays locked. Issue one, or open it on loopback with: fleetfix token open --data "
                            + data);
        }
        return 0;
    }
}
