package io.fleetfix.positioning.join.config;

import io.fleetfix.positioning.gnss.geo.Helmert;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reference frames by source. A caster's frame also holds for each of its bases, {@code CASTER/BASE}, that has none of its own. */
final class SourceFrames extends AbstractMap<String, Helmert> {
    private final Map<String, Helmert> named;

    SourceFrames(Map<String, Helmert> named) {
        this.named = Map.copyOf(named);
    }

    @Override
    public @Nullable Helmert get(Object key) {
        if (named.isEmpty() || !(key instanceof String source)) {
            return null;
        }
        int slash = source.indexOf('/');
        return named.get(slash < 0 || named.containsKey(source) ? source : source.substring(0, slash));
    }

    @Override
    public boolean containsKey(Object key) {
        return get(key) != null;
    }

    @Override
    public Set<Entry<String, Helmert>> entrySet() {
        return named.entrySet();
    }
}
