package io.fleetfix.archive.read;

/**
 * Writes the G that RINEX 2 may leave out before a GPS satellite's number into Hatanaka data of version 1, because
 * Orekit needs it. An epoch's line gives only the characters that changed, so the whole line is followed here.
 */
final class Crinex1Letters {
    private static final int FLAG_AT = 28;
    private static final int LIST_AT = 32;

    private final StringBuilder epochLine = new StringBuilder();
    private boolean inHeader = true;
    private int linesToNextEpoch;

    /** Call with each line of one file, in order. */
    String completed(String line) {
        if (inHeader) {
            inHeader = !line.contains("END OF HEADER");
            return line;
        }
        if (linesToNextEpoch-- > 0 || line.isEmpty()) {
            return line;
        }
        follow(line);
        String flag = Fields.text(epochLine.toString(), FLAG_AT, FLAG_AT + 1);
        int count = Fields.integer(Fields.text(epochLine.toString(), FLAG_AT + 1, LIST_AT));
        boolean event = flag.compareTo("1") > 0;
        // An epoch has a line for the receiver's clock, then one for each satellite. An event has header lines.
        linesToNextEpoch = event ? count : 1 + count;
        StringBuilder completed = new StringBuilder(line);
        for (int at = LIST_AT; !event && at < Math.min(LIST_AT + 3 * count, epochLine.length()); at += 3) {
            if (epochLine.charAt(at) == ' ') {
                put(completed, at, 'G');
            }
        }
        return completed.toString();
    }

    /** A blank keeps the old character, and an ampersand stands for a blank. One at the start begins a new line. */
    private void follow(String changes) {
        if (changes.startsWith("&")) {
            epochLine.setLength(0);
        }
        for (int at = 0; at < changes.length(); at++) {
            if (changes.charAt(at) != ' ') {
                put(epochLine, at, changes.charAt(at) == '&' ? ' ' : changes.charAt(at));
            }
        }
    }

    private static void put(StringBuilder line, int at, char character) {
        while (line.length() <= at) {
            line.append(' ');
        }
        line.setCharAt(at, character);
    }
}
