package io.fleetfix.archive.read;

import static java.lang.Math.min;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of data in a file. A station's download may hold observations, ephemerides and a readme in one archive.
 *
 * @param parts one for each format, in the order of the archive
 * @param unknown an archive's files that are of no format that is read
 * @param files its other files, each with the pieces that continue it
 */
public record Contents(List<FilePart> parts, List<String> unknown, List<FilePart> files) {
    private static final int MAX_MEMBERS = 10_000;
    private static final int NAMES_SHOWN = 3;

    public static Contents of(Path path) {
        try (Unpacker file = new Unpacker(path, any -> true, new Faults())) {
            Compression.Members archive = file.members();
            List<List<String>> joined = new ArrayList<>();
            Map<String, @Nullable Format> formats = archive == null ? Map.of() : formats(path, file, archive, joined);
            List<FilePart> files = joined.stream()
                    .map(pieces -> new FilePart(path, pieces, Stretch.WHOLE))
                    .toList();
            if (formats.values().stream().distinct().count() <= 1) {
                return new Contents(List.of(FilePart.whole(path)), List.of(), files);
            }
            Map<@Nullable Format, List<String>> names = new LinkedHashMap<>();
            formats.forEach((name, format) ->
                    names.computeIfAbsent(format, any -> new ArrayList<>()).add(name));
            List<String> unknown = names.remove(null);
            return new Contents(
                    names.values().stream()
                            .map(alike -> new FilePart(path, alike, Stretch.WHOLE))
                            .toList(),
                    unknown == null ? List.of() : unknown,
                    files);
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }

    /** For a use that takes one kind of data. */
    FilePart only() {
        if (parts.size() > 1) {
            throw new BadInputException(
                    parts.get(0).path(),
                    "holds several kinds of file ("
                            + names(parts.stream()
                                    .map(part -> part.members().get(0))
                                    .toList()) + "); unpack it");
        }
        return parts.get(0);
    }

    /** The first few, for a message. */
    public static String names(List<String> all) {
        return String.join(", ", all.subList(0, min(all.size(), NAMES_SHOWN)))
                + (all.size() > NAMES_SHOWN ? " and " + (all.size() - NAMES_SHOWN) + " more" : "");
    }

    private static Map<String, @Nullable Format> formats(
            Path path, Unpacker file, Compression.Members archive, List<List<String>> joined) {
        Map<String, @Nullable Format> formats = new LinkedHashMap<>();
        byte[] rest = new byte[Compression.BUFFER];
        long unpackedBytes = 0;
        try {
            String last = "";
            for (String name; (name = archive.nextName()) != null; last = name) {
                InputStream member = archive.member();
                byte[] head = member.readNBytes(Format.HEAD_BYTES);
                Format format = Format.of(head);
                // The pieces of a split file differ in a number, and only the first has a header.
                boolean piece = name.replaceAll("\\d", "").equals(last.replaceAll("\\d", ""));
                formats.put(name, format == null && piece ? formats.get(last) : format);
                if (format != null) {
                    joined.add(new ArrayList<>());
                }
                if (formats.get(name) != null) {
                    joined.get(joined.size() - 1).add(name);
                }
                if (formats.size() > MAX_MEMBERS) {
                    throw new BadInputException(path, "holds more than the limit of " + MAX_MEMBERS + " files");
                }
                // An archive cannot be skipped through without unpacking it, so the limit holds here too.
                for (int count = head.length; count >= 0; count = member.read(rest)) {
                    unpackedBytes += count;
                    file.requireRatio(unpackedBytes);
                }
            }
        } catch (IOException damaged) {
            // Reading a part meets the same damage, and reports it.
            return formats;
        }
        return formats;
    }
}
