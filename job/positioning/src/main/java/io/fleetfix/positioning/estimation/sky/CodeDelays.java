package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the source of the biases that go with a precise clock. */
public record CodeDelays(List<CorrectionSource> sources, long gpsNs) {

    /**
     * The clock's own provider is asked first, then sources of biases alone. A file that has no biases for this
     * satellite still says what the clocks refer to.
     */
    @Nullable
    CorrectionSource source(CorrectionSource provider, Satellite satellite) {
        int slot = satellite.index();
        if (provider.latest(CodeBiases.class, slot, gpsNs) != null) {
            return provider;
        }
        CorrectionSource withConventions = null;
        for (CorrectionSource source : sources) {
            if (source.latest(SsrClock.class, slot, gpsNs) != null) {
                continue;
            }
            if (source.latest(CodeBiases.class, slot, gpsNs) != null) {
                return source;
            }
            if (withConventions == null && conventions(source) != null) {
                withConventions = source;
            }
        }
        return withConventions;
    }

    @Nullable
    ProductConventions conventions(@Nullable CorrectionSource source) {
        return source == null ? null : source.latest(ProductConventions.class, ProductConventions.OF_BIASES, gpsNs);
    }

    @Nullable
    CodeBiases biases(@Nullable CorrectionSource source, Satellite satellite) {
        return source == null ? null : source.latest(CodeBiases.class, satellite.index(), gpsNs);
    }
}
