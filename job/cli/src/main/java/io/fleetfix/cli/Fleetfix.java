package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. Exit status: 0 done, 1 failed, 2 bad usage or input. */
@Command(
        name = "fleetfix",
        description = "Lane-level positions and integrity alerts for a vehicle fleet.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Fleetfix.Version.class)
public final class Fleetfix {
    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            ReplayCommand.class,
            SolveCommand.class,
            InspectCommand.class,
            ServeCommand.class,
            TokenCommand.class,
            VehicleCommand.class,
            ForgetCommand.class,
            HistoryCommand.class,
            AvailabilityCommand.class,
            RecordCommand.class,
            ExportCommand.class,
            ReprocessCommand.class,
            VirtualBaseCommand.class,
            ReportCommand.class,
            StudyCommand.class,
            BenchCommand.class);

    private static final String NO_SPACE = "No space left on device";

    /** A command that has failed has removed its unfinished files, so the full disk has some room again. */
    private static final long NEARLY_FULL_BYTES = 1L << 30;

    private Fleetfix() {}

    public static void main(String[] args) {
        System.exit(commandLine(args).execute(args));
    }

    /** With only the command that the arguments name, if they name one: setting up all of them slows every start. */
    public static CommandLine commandLine(String... arguments) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> arguments.length > 0
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        CommandLine line = new CommandLine(new Fleetfix());
        (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
        return line.registerConverter(Path.class, Fleetfix::localPath)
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
                        return complain(command, placed(String.valueOf(failure.getMessage()), command), 1);
                    }
                    throw failure;
                });
    }

    /** As a path, {@code s3://bucket} would be a local folder named {@code s3:}. */
    private static Path localPath(String text) {
        if (text.matches("(?s)[A-Za-z][A-Za-z0-9+.-]+://.*")) {
            throw new CommandLine.TypeConversionException("it is a URL, and must be a path on this machine");
        }
        return Path.of(text);
    }

    /** The system does not say which disk is full. It is that of the command's folder, or else the temporary one. */
    private static String placed(String message, CommandLine command) {
        if (!message.matches("(java\\.io\\.IOException: )?" + NO_SPACE)) {
            return message;
        }
        Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
        Stream<Path> own = Stream.of("--out", "--data")
                .map(command.getCommandSpec()::findOption)
                .filter(Objects::nonNull)
                .map(option -> option.<Path>getValue())
                .filter(Objects::nonNull);
        return own.filter(folder -> folder.toFile().getUsableSpace() < NEARLY_FULL_BYTES
                                || temporary.toFile().getUsableSpace() >= NEARLY_FULL_BYTES)
                        .findFirst()
                        .orElse(temporary)
                + ": " + NO_SPACE;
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
