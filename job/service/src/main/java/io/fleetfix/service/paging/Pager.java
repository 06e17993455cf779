package io.fleetfix.service.paging;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.support.Json;
import io.fleetfix.service.support.SafeFiles;
import io.fleetfix.service.support.Threads;
import io.fleetfix.service.support.TopicReading;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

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
    private final Endpoint endpoint;
    private final Supplier<OpenPages> emptyPages;
    private final Path progressFile;
    private final Consumer<String> log;
    private final Thread thread = new Thread(this::run, "fleetfix-pager");
    private volatile boolean closed;
    private volatile boolean failing;

    /** All pages for the alerts before these offsets have been delivered. */
    private record Progress(int format, String topicId, Map<Integer, Long> offsets) {}

    private Pager(
            Topics topics,
            Receiver receiver,
            String url,
            Supplier<OpenPages> emptyPages,
            Path folder,
            Consumer<String> log) {
        this.topics = topics;
        this.receiver = receiver;
        this.emptyPages = emptyPages;
        this.log = log;
        endpoint = new Endpoint(url);
        progressFile = folder.resolve(name() + ".json");
        thread.start();
    }

    /**
     * One for each receiver that the settings name.
     *
     * @param folder where each notes how far it has come
     * @param dashboard the address for links, unless the settings give one
     */
    public static List<Pager> start(
            Topics topics, ServiceSettings settings, Path folder, String dashboard, Consumer<String> log) {
        String publicUrl = settings.get(ServiceSettings.PUBLIC_URL);
        Supplier<OpenPages> pages = () -> new OpenPages(settings::pages, publicUrl.isEmpty() ? dashboard : publicUrl);
        String webhook = settings.get(ServiceSettings.WEBHOOK);
        String alertmanager = settings.get(ServiceSettings.ALERTMANAGER);
        List<Pager> pagers = new ArrayList<>();
        if (!webhook.isEmpty()) {
            pagers.add(new Pager(topics, Receiver.WEBHOOK, webhook, pages, folder, log));
        }
        if (!alertmanager.isEmpty()) {
            String route = alertmanager.replaceFirst("(/api/v2/alerts)?/*$", "/api/v2/alerts");
            pagers.add(new Pager(topics, Receiver.ALERTMANAGER, route, pages, folder, log));
        }
        return pagers;
    }

    public String name() {
        return Text.word(receiver);
    }

    /** Whether a page is waiting because the last try failed. */
    public boolean isFailing() {
        return failing;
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
        Progress progress = new Progress(1, topicId, offsets);
        OpenPages pages = emptyPages.get();
        recall(consumer, offsets, pages);
        if (first) {
            // A new receiver hears of what is open now, and not of the past.
            for (Page page : pages.pages()) {
                deliver(receiver.body(new OpenPages.Change(null, page)));
            }
            save(progress);
        }
        failing = false;
        for (Instant remindAt = Instant.now(); !closed; ) {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            for (ConsumerRecord<byte[], byte[]> record : records) {
                for (OpenPages.Change change : accept(record, pages)) {
                    deliver(receiver.body(change));
                    offsets.put(record.partition(), record.offset() + 1);
                    save(progress);
                }
            }
            if (receiver == Receiver.ALERTMANAGER && Instant.now().isAfter(remindAt)) {
                remindAt = Instant.now().plus(REMIND_EVERY);
                deliver(pages.pages().stream().map(Receiver::firing).toList());
            }
        }
    }

    /** Reads up to these offsets without sending anything. */
    private void recall(KafkaConsumer<byte[], byte[]> consumer, Map<Integer, Long> offsets, OpenPages pages) {
        List<TopicPartition> partitions = List.copyOf(consumer.assignment());
        ToLongFunction<TopicPartition> end = partition -> requireNonNull(offsets.get(partition.partition()));
        partitions.forEach(partition ->
                TopicReading.read(consumer, partition, 0, end.applyAsLong(partition), record -> accept(record, pages)));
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

    private void deliver(Object body) throws InterruptedException {
        for (long waitMs = FIRST_WAIT_MS; !closed; waitMs = min(LONGEST_WAIT_MS, 2 * waitMs)) {
            try {
                if (!endpoint.post(body)) {
                    log.accept("the " + name() + " objects to a page, which is dropped: " + Json.of(body));
                } else if (failing) {
                    log.accept("the " + name() + " takes pages again");
                }
                failing = false;
                return;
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
