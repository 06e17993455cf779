package io.fleetfix.service.paging;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The pages that a receiver has objected to. The fault may lie with the receiver, and be mended, so they are kept. It
 * may also lie with the page, so they wait here and hold up no other. Each page's changes stay in order.
 */
final class RefusedPages {
    static final int MAX_PAGES = 1000;

    private final Map<String, Deque<OpenPages.Change>> byId = new LinkedHashMap<>();
    private final Consumer<Page> dropped;

    /** Says whether the receiver took a change. */
    interface Offer {
        boolean isTaken(OpenPages.Change change) throws InterruptedException;
    }

    /** @param dropped gets a page for which there is no room */
    RefusedPages(Consumer<Page> dropped) {
        this.dropped = dropped;
    }

    void add(OpenPages.Change change) {
        byId.computeIfAbsent(change.after().id(), any -> new ArrayDeque<>()).add(change);
        if (byId.size() > MAX_PAGES) {
            Deque<OpenPages.Change> oldest = byId.values().iterator().next();
            byId.remove(oldest.getLast().after().id());
            dropped.accept(oldest.getLast().after());
        }
    }

    /** Stops at the first refusal. That page goes to the back, so that the others come first next time. */
    void offerAgain(Offer offer) throws InterruptedException {
        for (Map.Entry<String, Deque<OpenPages.Change>> page : List.copyOf(byId.entrySet())) {
            Deque<OpenPages.Change> changes = page.getValue();
            while (!changes.isEmpty() && offer.isTaken(changes.element())) {
                changes.remove();
            }
            byId.remove(page.getKey());
            if (!changes.isEmpty()) {
                byId.put(page.getKey(), changes);
                return;
            }
        }
    }

    boolean holds(Page page) {
        return byId.containsKey(page.id());
    }

    boolean isEmpty() {
        return byId.isEmpty();
    }

    Set<String> ids() {
        return Set.copyOf(byId.keySet());
    }
}
