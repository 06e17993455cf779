package io.fleetfix.archive.feed;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The antenna positions that the user gave, in place of those in the bases' files.
 *
 * @param namedEcefM by a base's name, or by the name of its file without the endings
 * @param unnamedEcefM for the only base
 */
public record BasePositions(
        Map<String, Vector3> namedEcefM, @Nullable Vector3 unnamedEcefM) {
    public static final BasePositions NONE = new BasePositions(Map.of(), null);

    private static final String FLAG = "--base-position";

    /** Null if the file's own position holds. */
    @Nullable
    Vector3 of(ArchiveFile base) {
        Vector3 ecefM = namedEcefM.get(base.nameOrStem());
        return ecefM != null ? ecefM : unnamedEcefM;
    }

    /** A source's correction, with the given position if it is a base's epoch. */
    public Correction applied(String source, Correction sent) {
        Vector3 ecefM = namedEcefM.getOrDefault(source, unnamedEcefM);
        return ecefM != null && sent instanceof BaseEpoch base ? base.at(ecefM, true) : sent;
    }

    /** As {@link #check}, for bases that are known by their sources' names. */
    public void checkSources(Set<String> bases) {
        if (!bases.containsAll(namedEcefM.keySet()) || (unnamedEcefM != null && bases.size() != 1)) {
            throw new BadInputException(
                    FLAG,
                    bases.isEmpty()
                            ? "no base's observations are in use"
                            : "give it as SOURCE=X,Y,Z, for one of " + String.join(", ", bases));
        }
    }

    /** Refuses a position that is for none of these bases, or could be for several. */
    void check(List<ArchiveFile> bases) {
        for (String name : namedEcefM.keySet()) {
            if (bases.stream().noneMatch(base -> base.nameOrStem().equals(name))) {
                throw new BadInputException(
                        FLAG, "no --base is named '" + name + "'; name it with --base " + name + "=FILE");
            }
        }
        for (ArchiveFile base : bases) {
            // Files without a name may be the hours of one station. Only their content can tell.
            if (unnamedEcefM != null
                    && !Objects.equals(base.name(), bases.get(0).name())) {
                throw ambiguous(bases.get(0), base);
            }
        }
    }

    static BadInputException ambiguous(ArchiveFile one, ArchiveFile other) {
        return new BadInputException(
                FLAG,
                one.path() + " and " + other.path() + " are two bases; say which is meant, with --base SOURCE=FILE and "
                        + FLAG + " SOURCE=X,Y,Z");
    }
}
