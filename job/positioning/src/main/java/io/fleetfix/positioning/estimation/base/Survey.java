package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * Where an antenna that stands still is, from its stated position: the weighted mean of its positions over time. Their
 * errors last for an hour or so, and a part of them for good, so the mean gains little on its best positions.
 *
 * @param weightSPerM4 Σ w, where a position that stands for the time Δt has w = Δt / (σh σv)². So steep a
 *     weight lets a filter that has converged outweigh its own beginnings
 * @param meanHorizontalSigmaM Σ wσ / Σ w, as is the vertical one. It holds however the errors are correlated
 * @param strayedM how far the positions have wandered beyond their levels while the antenna stood
 */
public record Survey(
        Vector3 offsetNedM,
        double weightSPerM4,
        double meanHorizontalSigmaM,
        double meanVerticalSigmaM,
        double strayedM) {

    /** Before the first position. A receiver that has placed itself, or a height above sea level, is this far off. */
    public static final Survey NONE = new Survey(Vector3.ZERO, 0, 10, 30, 0);

    /** Broadcast orbits and the ionosphere err the same way for about half of this. */
    private static final double INDEPENDENT_S = 7200;

    /** The share of the variance that no time removes: multipath that repeats daily, and the models' biases. */
    private static final double LASTING_SHARE = 0.1;

    private static final double MEMORY_S = 86_400;

    /** The vertical sigma of a survey that has strayed by a metre. The horizontal one is half of it. */
    private static final double STRAYED_SHARE = 0.5;

    /** One position, which stands for this much time. */
    public static Survey of(Vector3 offsetNedM, double horizontalSigmaM, double verticalSigmaM, double spanS) {
        return new Survey(
                offsetNedM, spanS / square(horizontalSigmaM * verticalSigmaM), horizontalSigmaM, verticalSigmaM, 0);
    }

    /**
     * With one more position. If the two lie this many sigmas apart, the survey starts again.
     *
     * @param mayStray whether that shows an error beyond the model, such as one frequency's ionosphere, and not a moved antenna
     */
    public Survey plus(Survey position, double apartSigmas, boolean mayStray) {
        Vector3 apartNedM = position.offsetNedM.minus(offsetNedM);
        double sigmas = sigmas(
                apartNedM,
                horizontalSigmaM() + position.horizontalSigmaM(),
                verticalSigmaM() + position.verticalSigmaM());
        if (weightSPerM4 == 0 || sigmas > apartSigmas) {
            return new Survey(
                    position.offsetNedM,
                    position.weightSPerM4,
                    position.meanHorizontalSigmaM,
                    position.meanVerticalSigmaM,
                    mayStray && weightSPerM4 > 0 ? apartNedM.norm() : 0);
        }
        double kept = exp(-position.spanS() / MEMORY_S);
        double weight = weightSPerM4 * kept + position.weightSPerM4;
        double share = position.weightSPerM4 / weight;
        return new Survey(
                offsetNedM.plus(apartNedM.times(share)),
                weight,
                meanHorizontalSigmaM + share * (position.meanHorizontalSigmaM - meanHorizontalSigmaM),
                meanVerticalSigmaM + share * (position.meanVerticalSigmaM - meanVerticalSigmaM),
                strayedM * (mayStray ? kept : 1 - share));
    }

    /** After the antenna or its stated position has moved by a known step. */
    public Survey shifted(Vector3 stepNedM) {
        return new Survey(offsetNedM.plus(stepNedM), weightSPerM4, meanHorizontalSigmaM, meanVerticalSigmaM, strayedM);
    }

    public double horizontalSigmaM() {
        return max(gain() * meanHorizontalSigmaM, STRAYED_SHARE * strayedM / 2);
    }

    public double verticalSigmaM() {
        return max(gain() * meanVerticalSigmaM, STRAYED_SHARE * strayedM);
    }

    /** How far the survey lies from this offset. */
    public double sigmasFrom(Vector3 otherNedM) {
        return sigmas(offsetNedM.minus(otherNedM), horizontalSigmaM(), verticalSigmaM());
    }

    /** For how long positions as good as the mean one were taken. */
    public double spanS() {
        return weightSPerM4 * square(meanHorizontalSigmaM * meanVerticalSigmaM);
    }

    private double gain() {
        return sqrt(LASTING_SHARE + (1 - LASTING_SHARE) / (1 + spanS() / INDEPENDENT_S));
    }

    private static double sigmas(Vector3 nedM, double horizontalM, double verticalM) {
        return new Vector3(nedM.x() / horizontalM, nedM.y() / horizontalM, nedM.z() / verticalM).norm();
    }
}
