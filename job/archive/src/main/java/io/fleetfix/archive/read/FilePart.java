package io.fleetfix.archive.read;

import java.nio.file.Path;
import java.util.List;

/**
 * What is read as one recording: nearly always a whole file.
 *
 * @param members the files of one format in a zip or tar archive; empty for all that the path holds
 */
public record FilePart(Path path, List<String> members, Stretch stretch) {

    static FilePart whole(Path path) {
        return new FilePart(path, List.of(), Stretch.WHOLE);
    }

    public boolean includes(String member) {
        return members.isEmpty() || members.contains(member);
    }

    /** For messages. */
    @Override
    public String toString() {
        return members.isEmpty() ? path.toString() : path + " (" + Contents.names(members) + ")";
    }
}
