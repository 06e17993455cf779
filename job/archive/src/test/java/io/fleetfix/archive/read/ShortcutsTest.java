package io.fleetfix.archive.read;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What is read by hand for speed must be read as the slow way would. */
class ShortcutsTest {

    @Test
    void aPlainNumberIsTheOneThatJavaParses() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            String digits = Long.toString(random.nextLong() >>> (1 + random.nextInt(63)));
            int point = random.nextInt(digits.length() + 1);
            String field = digits.substring(0, point) + "." + digits.substring(point);
            assertThat(Fields.number(field)).as(field).isEqualTo(Double.parseDouble(field));
        }
        for (String field : List.of("", ".", "1.2.3", "1:", "1/", "1 2")) {
            assertThatIllegalArgumentException().as(field).isThrownBy(() -> Fields.number(field));
        }
    }

    @Test
    void aSecondHeaderIsFoundWhereverTheReadsDivideIt() throws IOException {
        String label = "RINEX VERSION";
        for (int gap = Compression.BUFFER - 60; gap < Compression.BUFFER; gap++) {
            assertThat(hasOneHeader(label + " ".repeat(gap) + label)).isFalse();
            assertThat(hasOneHeader(" ".repeat(gap) + label)).isTrue();
        }
    }

    private static boolean hasOneHeader(String text) throws IOException {
        return Stretch.hasOneHeader(new ByteArrayInputStream(text.getBytes(US_ASCII)));
    }
}
