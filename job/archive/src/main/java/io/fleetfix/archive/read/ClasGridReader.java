package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.regional.ClasGridText;
import java.util.List;

/** Reads CLAS's grid definition. One bad line refuses the file. */
final class ClasGridReader extends LineReader {
    private final ClasGridText text = new ClasGridText();

    ClasGridReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        try {
            text.add(line);
        } catch (IllegalArgumentException damaged) {
            throw lines.refusal(damaged.getMessage());
        }
    }

    @Override
    void end() {
        ready.add(Item.of(ClasGridText.SOURCE, List.of(text.grid())));
    }
}
