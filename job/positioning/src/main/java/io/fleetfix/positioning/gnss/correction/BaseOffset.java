package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How far a base's antenna may be from its stated position. Every position from that base is off by the opposite.
 *
 * @param nedM the offset that was found
 * @param horizontalSigmaM overbounds the error of that offset, as does the vertical one
 * @param marginM more offset, of which only the size is known
 * @param datumNedM an offset that is put down to the datum of a vouched position. It counts only once a vehicle has left
 *     that datum for another provider's
 */
public record BaseOffset(
        Vector3 nedM, double horizontalSigmaM, double verticalSigmaM, double marginM, Vector3 datumNedM) {
    public static final BaseOffset NONE = new BaseOffset(Vector3.ZERO, 0, 0, 0, Vector3.ZERO);

    /** A measure by which to compare two. */
    public double sizeM() {
        return nedM.norm() + horizontalSigmaM + verticalSigmaM + marginM;
    }

    /** The datum's offset stays whole. */
    public BaseOffset times(double share) {
        return new BaseOffset(
                nedM.times(share), share * horizontalSigmaM, share * verticalSigmaM, share * marginM, datumNedM);
    }
}
