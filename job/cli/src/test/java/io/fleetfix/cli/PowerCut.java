package io.fleetfix.cli;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Cuts the logs of a broker's topics back to an earlier moment, as a disk that only pretended to sync would. */
final class PowerCut {

    private final Path broker;
    private final Map<Path, Long> sizes = new HashMap<>();

    PowerCut(Path broker) {
        this.broker = broker;
    }

    void mark() throws IOException {
        try (Stream<Path> files = Files.walk(broker)) {
            files.filter(file -> file.toString().matches(".*/fleetfix\\.[^/]+/\\d+\\.log"))
                    .forEach(file -> sizes.put(file, file.toFile().length()));
        }
    }

    /** The broker must have stopped. */
    void loseWhatCameSince() throws IOException {
        for (Map.Entry<Path, Long> size : sizes.entrySet()) {
            try (FileChannel file = FileChannel.open(size.getKey(), StandardOpenOption.WRITE)) {
                file.truncate(size.getValue());
            }
        }
        Files.delete(broker.resolve(".kafka_cleanshutdown"));
    }
}
