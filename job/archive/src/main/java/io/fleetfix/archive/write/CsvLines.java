package io.fleetfix.archive.write;

import io.fleetfix.archive.csv.Csv;
import java.time.Instant;

/** Lines of a table that is mostly numbers. Those need no quotes, so they go straight into the text. */
final class CsvLines {
    private final StringBuilder text = new StringBuilder(320);

    /** A word of fleetfix's own, which needs no quotes either. */
    CsvLines word(String word) {
        text.append(word).append(',');
        return this;
    }

    CsvLines flag(boolean flag) {
        return word(String.valueOf(flag));
    }

    CsvLines usersText(String cell) {
        return word(Csv.cell(cell));
    }

    CsvLines numbers(int decimals, double... values) {
        for (double value : values) {
            Text.appendFixed(text, value, decimals).append(',');
        }
        return this;
    }

    CsvLines utc(Instant time) {
        Text.appendUtc(text, time).append(',');
        return this;
    }

    CsvLines endLine() {
        text.setCharAt(text.length() - 1, '\n');
        return this;
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
