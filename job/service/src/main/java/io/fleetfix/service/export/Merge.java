package io.fleetfix.service.export;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Several sorted sequences as one. */
final class Merge<T> implements Supplier<@Nullable T> {
    private final PriorityQueue<Head<T>> heads;

    private record Head<T>(T value, Supplier<@Nullable T> rest) {}

    /** Each sequence ends with null, and so does this one. */
    Merge(List<? extends Supplier<@Nullable T>> sequences, Comparator<T> order) {
        heads = new PriorityQueue<>(Comparator.comparing(Head::value, order));
        sequences.forEach(this::pull);
    }

    @Override
    public @Nullable T get() {
        Head<T> head = heads.poll();
        if (head == null) {
            return null;
        }
        pull(head.rest());
        return head.value();
    }

    private void pull(Supplier<@Nullable T> sequence) {
        T value = sequence.get();
        if (value != null) {
            heads.add(new Head<>(value, sequence));
        }
    }
}
