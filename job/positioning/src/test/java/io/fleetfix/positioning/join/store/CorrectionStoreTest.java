package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.testing.Collected.G05;
import static io.fleetfix.positioning.testing.Collected.clock;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.join.config.Settings;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CorrectionStoreTest {
    private final CorrectionStore store = new CorrectionStore(Settings.DEFAULT.with("corrections.prefer", "z"));

    @Test
    void anEpochSeesExactlyWhatWasReceivedALagBeforeIt() {
        store.add(new Block(0, "a", ms(1), List.of(clock(0, 1))));
        store.add(new Block(1, "a", ms(6), List.of(clock(5, 2))));
        assertThat(seen(7, 2.999)).isNull();
        assertThat(seen(7, 7.999)).isEqualTo(clock(0, 1));
        assertThat(seen(7, 8)).isEqualTo(clock(5, 2));
    }

    @Test
    void aLateUploadGetsTheCorrectionsOfItsOwnEpochsUntilTheyExpire() {
        store.add(new Block(0, "a", ms(1), List.of(clock(0, 1))));
        store.add(new Block(1, "a", ms(3001), List.of(clock(3000, 2))));
        assertThat(seen(10, 7289)).isEqualTo(clock(0, 1));
        assertThat(seen(10, 7290)).isNull();
        assertThat(seen(91, 100)).isNull();
    }

    @Test
    void pruningRemovesOnlyWhatIsInvisible() {
        store.add(new Block(0, "a", ms(1), List.of(clock(0, 1))));
        store.add(new Block(1, "a", ms(6), List.of(clock(5, 2))));
        assertThat(store.prune(ms(7290) + CorrectionStore.GRACE_MS)).containsExactly(0L);
        assertThat(seen(10, 7290)).isEqualTo(clock(5, 2));
    }

    @Test
    void pruningSparesWhatAnEpochThatWaitsForItsImuStillSees() {
        store.add(new Block(0, "a", ms(1), List.of(clock(0, 1))));
        assertThat(store.prune(ms(7289) + CorrectionStore.GRACE_MS)).isEmpty();
        assertThat(seen(10, 7289)).isEqualTo(clock(0, 1));
    }

    @Test
    void sourcesComeByPreferenceAndThenByName() {
        Stream.of("b", "z", "a").forEach(name -> store.add(new Block(0, name, ms(1), List.of(clock(0, 1)))));
        assertThat(store.viewAt(ms(5)).sources())
                .extracting(CorrectionSource::name)
                .containsExactly("z", "a", "b");
    }

    private SsrClock seen(double epochS, double receivedS) {
        return store.viewAt(ms(receivedS)).sources().get(0).latest(SsrClock.class, G05.index(), gpsNs(epochS));
    }
}
