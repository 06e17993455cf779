package io.fleetfix.analysis.page;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PlotTest {
    @Test
    void aLineIsBrokenAtAGapInTime() {
        double[] timesS = {0, 1, 2, 3, 50, 51};
        String svg = new Plot("", "", "")
                .addBroken("", Plot.Style.LINE, timesS, timesS, timesS)
                .html();
        assertThat(svg).containsPattern("d=\"M[^ML\"]+(L[^ML\"]+){3}M[^ML\"]+L[^ML\"]+\"");
    }
}
