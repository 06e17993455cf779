package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. Exit status: 0 done, 1 failed, 2 bad usage or input. */
@Command(
        name = "fleetfix",
        description = "Lane-level positions and integrity alerts for a vehicle fleet.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Fleetfix.Version.class,
        subcommands = {
            DemoCommand.class,
            ReplayCommand.class,
            SolveCommand.class,
            InspectCommand.class,
            ServeCommand.class,
            TokenCommand.class,
            VehicleCommand.class,
            HistoryCommand.class,
            RecordCommand.class,
            ExportCommand.class,
            VirtualBaseCommand.class,
            ReportCommand.class,
            StudyCommand.class,
            BenchCommand.class
        })
public final class Fleetfix {
    private Fleetfix() {}

    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Fleetfix())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((failure, args) -> {
                    CommandLine command = failure.getCommandLine();
                    return complain(
                            command,
                            failure.getMessage() + " (see "
                                    + command.getCommandSpec().qualifiedName() + " --help)",
                            2);
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (failure instanceof BadInputException) {
                        return complain(command, failure.getMessage(), 2);
                    }
                    if (failure instanceof IOException || failure instanceof UncheckedIOException) {
                        return complain(command, failure.getMessage(), 1);
                    }
                    throw failure;
                });
    }

    private static int complain(CommandLine command, @Nullable String message, int status) {
        command.getErr().println("fleetfix: " + Summary.printable(String.valueOf(message)));
        command.getErr().flush();
        return status;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"fleetfix " + Fleetfix.class.getPackage().getImplementationVersion()};
        }
    }
}
