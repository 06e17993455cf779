package io.fleetfix.positioning.estimation.code.weighting;

/**
 * The outcome of weighing one update.
 *
 * @param weights each row's share of its full information, from 0 to 1
 * @param change the change of state that they give
 * @param penalty what the slack in the constraint cost
 * @param shortfall the information by which the specification was missed; 0 if it was met
 * @param gap by how much, at most, risk and penalty exceed their global optimum; NaN if that was not sought
 */
public record Selection(double[] weights, double[] change, double risk, double penalty, double shortfall, double gap) {
    public Selection(double[] weights, double[] change, double risk, double penalty, double shortfall) {
        this(weights, change, risk, penalty, shortfall, Double.NaN);
    }

    public Selection withGap(double proven) {
        return new Selection(weights, change, risk, penalty, shortfall, proven);
    }
}
