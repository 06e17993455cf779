package io.fleetfix.service.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class DiskSpaceTest {
    private static final long GB = 1L << 30;

    @Test
    void aFillingDiskIsWarnedOfAtEachHalvingAndThenRefusedByName() throws IOException {
        AtomicLong free = new AtomicLong();
        DiskSpace disk = new DiskSpace(Path.of("fleet"), 500 * GB, free::get);
        List<String> log = new ArrayList<>();
        for (long gb : List.of(11, 9, 8, 4, 3, 1)) {
            free.set(gb * GB);
            disk.warn(log::add);
            disk.requireRoom();
        }
        assertThat(log).hasSize(3).first().asString().contains("fleet", "9216 MB");

        free.set(GB / 8);
        assertThatThrownBy(disk::requireRoom).hasMessageStartingWith("fleet: its disk is full, with 128 MB left");
    }
}
