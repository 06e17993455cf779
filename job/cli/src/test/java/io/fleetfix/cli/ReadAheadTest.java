package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadAheadTest {
    @Test
    void everyItemComesOnceAndInOrder() {
        for (int count : new int[] {0, 1, 64, 1000}) {
            List<Integer> taken = new ArrayList<>();
            ReadAhead.forEach(IntStream.range(0, count).iterator(), item -> item + 1, taken::add);
            assertThat(taken).isEqualTo(IntStream.rangeClosed(1, count).boxed().toList());
        }
    }

    @Test
    void aFailureOfEitherThreadEndsBothAndReachesTheCaller() {
        AtomicInteger read = new AtomicInteger();
        assertThatThrownBy(() -> ReadAhead.forEach(
                        Stream.generate(read::incrementAndGet).iterator(), item -> 1 / (item - 100), item -> {}))
                .isInstanceOf(ArithmeticException.class);
        assertThat(read).hasValue(100);
        assertThatThrownBy(() ->
                        ReadAhead.forEach(Stream.generate(() -> "endless").iterator(), item -> item, Integer::parseInt))
                .isInstanceOf(NumberFormatException.class);
    }
}
