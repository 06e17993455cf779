package io.fleetfix.service.export;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SortedInputsTest {
    @Test
    void inputsThatSpillIntoManyRunsComeBackByTimeAndThenAsTheyCame(@TempDir Path scratch) throws IOException {
        Random random = new Random(1);
        List<Input> inputs = IntStream.range(0, 500)
                .mapToObj(k -> new Input(
                        Input.Topic.OBSERVATIONS, "van", random.nextInt(50), new Payload.VehicleSettings("# " + k)))
                .toList();
        SortedInputs sorted = new SortedInputs(scratch, 1000);
        inputs.forEach(sorted::add);
        sorted.flush();

        List<Input> read = new ArrayList<>();
        SortedInputs.read(List.of(sorted), read::add);

        assertThat(scratch.toFile().list()).hasSizeGreaterThan(20);
        assertThat(read)
                .isEqualTo(inputs.stream()
                        .sorted(Comparator.comparingLong(Input::receivedAtMs))
                        .toList());
    }
}
