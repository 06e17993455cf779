package io.fleetfix.analysis.page;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PlotTest {
    @Test
    void aLineIsBrokenAtAGapInTime() {
        double[] timesS = {0, 1, 2, 3, 50, 51};
        Plot plot = new Plot("", "", "").add(new Series("", Series.Style.LINE, timesS, timesS).brokenAtGaps(timesS));
        String svg = new Drawing(plot, new Palette()).html();
        assertThat(svg).containsPattern("d=\"M[^ML\"]+(L[^ML\"]+){3}M[^ML\"]+L[^ML\"]+\"");
    }
}
