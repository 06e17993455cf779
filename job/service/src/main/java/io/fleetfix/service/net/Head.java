package io.fleetfix.service.net;

import java.util.Map;
import java.util.TreeMap;

/** The start of an NTRIP request or answer. Version 1 only resembles HTTP, so an HTTP library would refuse it. */
public record Head(String firstLine, Map<String, String> headers) {
    public static final int MAX_BYTES = 4096;

    /** The length of the head that these bytes begin with, or 0 if its empty line has not come yet. */
    public static int length(String start) {
        int bare = start.indexOf("\n\n");
        int full = start.indexOf("\n\r\n");
        return bare >= 0 && (full < 0 || bare < full) ? bare + 2 : full >= 0 ? full + 3 : 0;
    }

    public static Head parse(String text) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        text.lines()
                .skip(1)
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> headers.put(parts[0].strip(), parts[1].strip()));
        return new Head(text.lines().findFirst().orElse("").strip(), headers);
    }

    /** Empty if it is absent. */
    public String header(String name) {
        return headers.getOrDefault(name, "");
    }
}
