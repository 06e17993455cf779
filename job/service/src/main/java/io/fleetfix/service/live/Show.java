package io.fleetfix.service.live;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.fleet.FleetReplayClock;
import io.fleetfix.service.fleet.Views;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A service with no gateway in a temporary folder, which plays inputs in real time for somebody to watch. */
public final class Show {
    private static final long TICK_EVERY_MS = 200;

    /** A longer pause in an archive is skipped. */
    private static final long MAX_PAUSE_MS = 60_000;

    private final Topics topics;
    private final LiveServices services;
    private final CompletableFuture<Void> job;

    /** Its topics keep the sender's time. What it opens is added to the parts. */
    public Show(Settings settings, ServiceSettings service, int httpPort, Consumer<String> log, Parts parts)
            throws IOException {
        // Not a Scratch: a signal closes the parts already, and in order.
        Path folder = Files.createTempDirectory("fleetfix-watch-");
        parts.add(() -> FileUtils.deleteDirectory(folder.toFile()));
        topics = new Topics(
                parts.add(new EmbeddedKafka(folder.resolve("kafka"), Map.of())).address(), "fleetfix");
        EmbeddedFlink flink = parts.add(new EmbeddedFlink(2, folder.resolve("flink")));
        job = flink.submit(
                flink.graph(JobOptions.live(topics, settings, TopicPlan.archive(1), DeliveryGuarantee.AT_LEAST_ONCE)));
        services = new LiveServices(
                topics,
                settings,
                service,
                new DataFolder(folder),
                new LiveServices.Ports(InetAddress.getLoopbackAddress(), httpPort, null),
                log,
                parts);
        services.fleet().replayAt(new Views.Replay(0, 1, false));
    }

    public int httpPort() {
        return services.httpPort();
    }

    /** What comes before the first observation is sent at once. Time then stands at the last input for a while. */
    public void play(Iterator<Input> inputs, double speed, Duration linger) throws InterruptedException {
        FleetReplayClock clock = new FleetReplayClock(speed);
        long tickedMs = 0;
        double shownMs = Double.NaN;
        long wallMs = 0;
        long lastMs = 0;
        while (inputs.hasNext()) {
            Input input = inputs.next();
            lastMs = input.receivedAtMs();
            if (lastMs - shownMs > MAX_PAUSE_MS
                    || (Double.isNaN(shownMs) && input.topic() == Input.Topic.OBSERVATIONS)) {
                shownMs = lastMs;
                wallMs = System.currentTimeMillis();
            }
            while (shownMs < lastMs) {
                announce(clock, (long) shownMs, false);
                tickedMs = tick(max(tickedMs, (long) shownMs), shownMs - tickedMs >= TICK_EVERY_MS * speed, tickedMs);
                Thread.sleep(max(
                        0,
                        min(
                                TICK_EVERY_MS,
                                wallMs + (long) ((lastMs - shownMs) / speed) + 1 - System.currentTimeMillis())));
                long nowMs = System.currentTimeMillis();
                shownMs += (nowMs - wallMs) * speed;
                wallMs = nowMs;
            }
            if (!Double.isNaN(shownMs)) {
                announce(clock, lastMs, false);
            }
            tickedMs = tick(lastMs, lastMs - tickedMs >= TICK_EVERY_MS * speed, tickedMs);
            send(new ProducerRecord<>(
                    topics.of(input.topic()),
                    0,
                    lastMs,
                    input.key().getBytes(UTF_8),
                    Payloads.encode(input.payload())));
        }
        for (long waitedMs = 0; waitedMs < linger.toMillis(); ) {
            waitedMs += announce(clock, lastMs, true).ended() ? TICK_EVERY_MS : 0;
            tick(lastMs + 1, true, tickedMs);
            Thread.sleep(TICK_EVERY_MS);
        }
    }

    private Views.Replay announce(FleetReplayClock clock, long playedMs, boolean allPlayed) {
        Views.Replay position =
                clock.at(playedMs, allPlayed, services.fleet().newestEpochMs(), System.currentTimeMillis());
        services.fleet().replayAt(position);
        return position;
    }

    /** Gives the time of the last tick. Waiting for it also keeps the player from running ahead of the broker. */
    private long tick(long timeMs, boolean due, long tickedMs) {
        if (!due) {
            return tickedMs;
        }
        job.getNow(null);
        send(Ticks.tick(topics.observations(), 0, timeMs));
        services.writer().write(Ticks.tick(topics.corrections(), 0, timeMs)).join();
        return timeMs;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The next tick fails if the broker has.
    private void send(ProducerRecord<byte[], byte[]> record) {
        services.writer().write(record);
    }
}
