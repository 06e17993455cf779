package io.fleetfix.service.paging;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.support.Json;
import io.fleetfix.service.support.SafeFiles;
import io.fleetfix.service.support.Threads;
import io.fleetfix.service.support.TopicReading;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Sends pages to one receiver, in order, each until it is taken. It reads the committed alerts on a thread of its own,
 * so the topic is its queue, and a receiver that is down holds up nothing else.
 */
public final class Pager implements Closeable {
    private static final Duration POLL = Duration.ofMillis(500);
    private static final Duration REMIND_EVERY = Duration.ofMinutes(1);
    private static final long FIRST_WAIT_MS = 500;
    private static final long LONGEST_WAIT_MS = 30_000;

    private final Topics topics;
    private final Receiver receiver;
    private final String name;
    private final Supplier<OpenPages> emptyPages;
    private final Fleet fleet;
    private final Path progressFile;
    private final Consumer<String> log;
    private final Thread thread = new Thread(this::run, "fleetfix-pager");
    private volatile boolean closed;
    private volatile boolean failing;
    private volatile boolean refusing;

    private final LongAdder dropped = new LongAdder();

    /**
     * All pages for the alerts before these offsets have been delivered, but for those that are held or refused.
     *
     * @param held the ids of pages that wait in the {@link StartGrace}; null in a file from before there was one
     * @param refused the ids of the {@link RefusedPages}; null likewise
     */
    private record Progress(
            int format,
            String topicId,
            Map<Integer, Long> offsets,
            @Nullable Set<String> held,
            @Nullable Set<String> refused) {}

    /** One try to deliver. */
    private interface Delivery {
        boolean isTaken() throws IOException, InterruptedException;
    }

    private Pager(
            Topics topics,
            String name,
            Receiver receiver,
            Supplier<OpenPages> emptyPages,
            Fleet fleet,
            Path folder,
            Consumer<String> log) {
        this.topics = topics;
        this.name = name;
        this.receiver = receiver;
        this.emptyPages = emptyPages;
        this.fleet = fleet;
        this.log = log;
        progressFile = folder.resolve(name + ".json");
        thread.start();
    }

    /**
     * One for each receiver that the settings name.
     *
     * @param fleet tells which vehicles are starting
     * @param folder where each notes how far it has come
     * @param dashboard the address for links, unless the settings give one
     */
    public static List<Pager> start(
            Topics topics, ServiceSettings settings, Fleet fleet, Path folder, String dashboard, Consumer<String> log) {
        String publicUrl = settings.get(ServiceSettings.PUBLIC_URL);
        Supplier<OpenPages> pages = () -> new OpenPages(settings::pages, publicUrl.isEmpty() ? dashboard : publicUrl);
        List<Pager> pagers = new ArrayList<>();
        BiConsumer<String, List<? extends Receiver>> add = (kind, receivers) -> {
            for (int i = 0; i < receivers.size(); i++) {
                String name = i == 0 ? kind : kind + "-" + (i + 1);
                pagers.add(new Pager(topics, name, receivers.get(i), pages, fleet, folder, log));
            }
        };
        add.accept(
                "webhook",
                settings.get(ServiceSettings.WEBHOOK).stream().map(Webhook::new).toList());
        add.accept(
                "alertmanager",
                settings.get(ServiceSettings.ALERTMANAGER).stream()
                        .map(url -> new Alertmanager(url, InstantSource.system()))
                        .toList());
        return pagers;
    }

    public String name() {
        return name;
    }

    /** Whether a page is waiting because the last try failed, or because the receiver has objected to it. */
    public boolean isFailing() {
        return failing || refusing;
    }

    /** How many pages have been given up since the start, because too many were refused. */
    public long dropped() {
        return dropped.sum();
    }

    @Override
    public void close() {
        closed = true;
        // A page that is on its way gets a moment, or it would be sent again at the next start.
        Threads.awaitEnd(thread, Duration.ofSeconds(2));
    }

    private void run() {
        while (!closed) {
            try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
                follow(consumer);
            } catch (InterruptedException | InterruptException stopped) {
                return;
            } catch (IOException | RuntimeException failure) {
                fail(String.valueOf(failure.getMessage()));
                pause(LONGEST_WAIT_MS);
            }
        }
    }

    /** The whole topic is read, because which pages are open follows from all of it. */
    private void follow(KafkaConsumer<byte[], byte[]> consumer) throws IOException, InterruptedException {
        String topicId = requireNonNull(
                TopicReading.topicIds(topics, List.of(topics.alerts())).get(topics.alerts()));
        consumer.assign(Topics.partitions(consumer, topics.alerts()));
        Progress stored = Files.exists(progressFile) ? Json.read(progressFile, Progress.class) : null;
        boolean first = stored == null || !stored.topicId().equals(topicId);
        Map<Integer, Long> offsets = new HashMap<>();
        consumer.endOffsets(consumer.assignment()).forEach((partition, end) -> offsets.put(partition.partition(), end));
        if (stored != null && !first) {
            offsets.replaceAll((partition, end) -> min(end, stored.offsets().getOrDefault(partition, 0L)));
        }
        OpenPages pages = emptyPages.get();
        StartGrace grace = new StartGrace(page -> fleet.wasStarting(page.vehicle(), page.timeUtc()));
        RefusedPages refused = new RefusedPages(this::drop);
        Supplier<Progress> progress = () -> new Progress(1, topicId, Map.copyOf(offsets), grace.ids(), refused.ids());
        Set<String> refusedIds = stored == null || stored.refused() == null ? Set.of() : stored.refused();
        recall(consumer, offsets, record -> accept(record, pages).stream()
                .filter(change -> refusedIds.contains(change.after().id()))
                .forEach(refused::add));
        Set<String> held = stored == null || stored.held() == null ? Set.of() : stored.held();
        for (Page page : pages.pages()) {
            // A new receiver hears of what is open now, and not of the past.
            if (first && grace.passes(new OpenPages.Change(null, page), System.nanoTime())) {
                send(new OpenPages.Change(null, page), refused);
            } else if (held.contains(page.id())) {
                grace.hold(page, System.nanoTime());
            }
        }
        save(progress.get());
        failing = false;
        for (long remindAtNs = System.nanoTime(); !closed; ) {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            for (ConsumerRecord<byte[], byte[]> record : records) {
                boolean sent = false;
                for (OpenPages.Change change : accept(record, pages)) {
                    if (grace.passes(change, System.nanoTime())) {
                        send(change, refused);
                        sent = true;
                    }
                }
                offsets.put(record.partition(), record.offset() + 1);
                if (sent) {
                    save(progress.get());
                }
            }
            if (!records.isEmpty()) {
                save(progress.get());
            }
            for (Page page : grace.overdue(System.nanoTime())) {
                send(new OpenPages.Change(null, page), refused);
                grace.release(page);
                save(progress.get());
            }
            if (System.nanoTime() - remindAtNs >= 0) {
                remindAtNs = System.nanoTime() + REMIND_EVERY.toNanos();
                if (!refused.isEmpty()) {
                    refused.offerAgain(change -> deliver(() -> receiver.send(change)));
                    save(progress.get());
                }
                List<Page> open = pages.pages().stream()
                        .filter(page -> !grace.holds(page) && !refused.holds(page))
                        .toList();
                refusing = !deliver(() -> receiver.remind(open)) || !refused.isEmpty();
            }
        }
    }

    /** Reads up to these offsets without sending anything. */
    private void recall(
            KafkaConsumer<byte[], byte[]> consumer,
            Map<Integer, Long> offsets,
            Consumer<ConsumerRecord<byte[], byte[]>> reader) {
        List<TopicPartition> partitions = List.copyOf(consumer.assignment());
        ToLongFunction<TopicPartition> end = partition -> requireNonNull(offsets.get(partition.partition()));
        partitions.forEach(partition -> TopicReading.read(consumer, partition, 0, end.applyAsLong(partition), reader));
        consumer.assign(partitions);
        partitions.forEach(partition -> consumer.seek(partition, end.applyAsLong(partition)));
    }

    private List<OpenPages.Change> accept(ConsumerRecord<byte[], byte[]> record, OpenPages pages) {
        try {
            return pages.accept(Outputs.read(Alert.class, record));
        } catch (IllegalArgumentException unusable) {
            log.accept("paging passes over a record of " + record.topic() + ": " + unusable.getMessage());
            return List.of();
        }
    }

    private void send(OpenPages.Change change, RefusedPages refused) throws InterruptedException {
        if (refused.holds(change.after()) || !deliver(() -> receiver.send(change))) {
            refusing = true;
            refused.add(change);
            log.accept("the " + name + " objects to a page, which will be offered again: " + Json.of(change.after()));
        }
    }

    private void drop(Page page) {
        dropped.increment();
        log.accept("the " + name + " has refused over " + RefusedPages.MAX_PAGES + " pages, so this one is dropped: "
                + Json.of(page));
    }

    /** Tries until the receiver has taken it, or has objected to it. */
    private boolean deliver(Delivery delivery) throws InterruptedException {
        for (long waitMs = FIRST_WAIT_MS; !closed; waitMs = min(LONGEST_WAIT_MS, 2 * waitMs)) {
            try {
                boolean taken = delivery.isTaken();
                if (taken && failing) {
                    log.accept("the " + name + " takes pages again");
                }
                failing = false;
                return taken;
            } catch (IOException failure) {
                fail(String.valueOf(failure.getMessage()));
                pause(waitMs);
            }
        }
        throw new InterruptedException();
    }

    private void save(Progress progress) throws IOException {
        Files.createDirectories(progressFile.getParent());
        SafeFiles.replace(progressFile, Json.of(progress));
    }

    private void fail(String cause) {
        if (!failing && !closed) {
            log.accept("pages for the " + name() + " are waiting, and will be tried again: " + cause);
        }
        failing = true;
    }

    private void pause(long ms) {
        LockSupport.parkNanos(closed ? 0 : TimeUnit.MILLISECONDS.toNanos(ms));
    }
}
