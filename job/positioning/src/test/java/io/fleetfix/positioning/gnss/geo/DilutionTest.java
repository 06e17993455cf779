package io.fleetfix.positioning.gnss.geo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class DilutionTest {
    /** The textbook's best four: three on the horizon, 120° apart, and one overhead. */
    @Test
    void theTetrahedronHasTwoOverRootThreeAndThreeLinesHaveNone() {
        Dilution dilution = new Dilution();
        for (int i = 0; i < 3; i++) {
            double azimuthRad = Math.toRadians(10 + 120 * i);
            dilution.add(new Vector3(Math.cos(azimuthRad), Math.sin(azimuthRad), 0));
        }
        assertThat(dilution.horizontal()).isNaN();

        dilution.add(new Vector3(0, 0, -1));

        assertThat(dilution.horizontal()).isCloseTo(2 / Math.sqrt(3), within(1e-12));
    }
}
