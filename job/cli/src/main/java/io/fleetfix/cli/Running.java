package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.live.Parts;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.locks.LockSupport;

/** What a command that runs until it is stopped has opened. All of it is closed in order, also on Ctrl-C or SIGTERM. */
final class Running implements Closeable {
    final Parts parts = new Parts();
    private final PrintWriter err;
    private final Thread onSignal = new Thread(this::stop);
    private volatile boolean signalled;

    Running(PrintWriter err) {
        this.err = err;
        Runtime.getRuntime().addShutdownHook(onSignal);
    }

    static void checkPort(String flag, int port) {
        if (port < 0 || port > 65_535) {
            throw new BadInputException(flag, "must be from 0, for any free port, to 65535");
        }
    }

    void log(String message) {
        err.println(Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + Summary.printable(message));
        err.flush();
    }

    /** On a signal this never returns: whatever failed because of the stop is not worth a message. */
    @Override
    public void close() throws IOException {
        while (signalled) {
            LockSupport.park();
        }
        Runtime.getRuntime().removeShutdownHook(onSignal);
        parts.close();
    }

    private void stop() {
        signalled = true;
        log("stopping");
        try {
            parts.close();
        } catch (IOException | RuntimeException failure) {
            log("the stop was not clean, and the next start will recover: " + failure.getMessage());
        }
    }
}
