package io.fleetfix.clustertests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.service.net.Gga;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Many receivers on NEAREST, which time each epoch from the caster's write to their own read. */
final class RelayClients implements Closeable {
    /** Of the message 1005 with which each of the simulated epochs begins. */
    private static final int POSITION_BYTES = 25;

    private final Selector selector;
    private final List<SocketChannel> channels = new ArrayList<>();
    private final Map<ByteBuffer, Long> writtenAtNs = new ConcurrentHashMap<>();
    private final List<Double> delaysMs = Collections.synchronizedList(new ArrayList<>());

    RelayClients() throws IOException {
        selector = Selector.open();
    }

    void connect(int port, List<Geodetic> places) throws IOException {
        for (Geodetic place : places) {
            SocketChannel channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            channel.write(ISO_8859_1.encode("GET /NEAREST HTTP/1.0\r\n\r\n" + Gga.of(place, Instant.now())));
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
            channels.add(channel);
        }
        new Thread(this::listen).start();
    }

    /** Call it just before the caster writes an epoch. */
    void sending(byte[] epoch) {
        writtenAtNs.put(station(epoch), System.nanoTime());
    }

    /** Sorted, since the last call. */
    List<Double> takeDelaysMs() {
        synchronized (delaysMs) {
            List<Double> taken = delaysMs.stream().sorted().toList();
            delaysMs.clear();
            return taken;
        }
    }

    @Override
    public void close() throws IOException {
        selector.close();
        for (SocketChannel channel : channels) {
            channel.close();
        }
    }

    private void listen() {
        ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
        try {
            while (true) {
                selector.select();
                for (SelectionKey key : selector.selectedKeys()) {
                    int count = ((SocketChannel) key.channel()).read(buffer.clear());
                    Long sentNs = count > POSITION_BYTES ? writtenAtNs.get(station(buffer.array())) : null;
                    if (sentNs != null) {
                        delaysMs.add((System.nanoTime() - sentNs) / 1e6);
                    } else if (count < 0) {
                        key.cancel();
                    }
                }
                selector.selectedKeys().clear();
            }
        } catch (IOException | ClosedSelectorException closed) {
            // The run is over.
        }
    }

    /** The position's bytes, which lie behind the id that the relay changes. */
    private static ByteBuffer station(byte[] epoch) {
        return ByteBuffer.wrap(Arrays.copyOfRange(epoch, 6, POSITION_BYTES - 3));
    }
}
