package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command, with the streams that it was given to write to. */
abstract class Subcommand implements Callable<Integer> {

    @Spec
    @Nullable
    CommandSpec spec;

    final PrintWriter screen() {
        return requireNonNull(spec).commandLine().getOut();
    }

    final PrintWriter errors() {
        return requireNonNull(spec).commandLine().getErr();
    }

    final void warn(String warning) {
        errors().println("warning: " + Summary.printable(warning));
    }
}
