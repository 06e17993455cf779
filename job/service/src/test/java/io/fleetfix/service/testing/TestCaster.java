package io.fleetfix.service.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.service.net.Gga;
import io.fleetfix.service.net.Head;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** A caster on loopback, for NTRIP 1 and 2. The test says what each client gets. */
public final class TestCaster implements Closeable {
    public final List<Client> clients = new CopyOnWriteArrayList<>();
    public final AtomicInteger tableReads = new AtomicInteger();
    public final AtomicInteger requests = new AtomicInteger();
    public final AtomicInteger mostClients = new AtomicInteger();

    private final ServerSocket server = new ServerSocket(0, 1000, InetAddress.getLoopbackAddress());
    private final String table;

    private interface Work {
        void run() throws IOException;
    }

    /** One open stream. */
    public static final class Client {
        public final String mountpoint;
        public volatile Geodetic reported;
        private final Socket socket;
        private final boolean chunked;

        Client(String mountpoint, Socket socket, boolean chunked) {
            this.mountpoint = mountpoint;
            this.socket = socket;
            this.chunked = chunked;
        }

        public void send(byte[] bytes) {
            String text = new String(bytes, ISO_8859_1);
            try {
                socket.getOutputStream()
                        .write((chunked ? Integer.toHexString(bytes.length) + "\r\n" + text + "\r\n" : text)
                                .getBytes(ISO_8859_1));
            } catch (IOException gone) {
                // Its reader notices too, and takes it off the list.
            }
        }
    }

    public TestCaster(List<String> lines) throws IOException {
        table = String.join("", lines) + "ENDSOURCETABLE\r\n";
        inBackground(() -> {
            while (true) {
                Socket socket = server.accept();
                inBackground(() -> serve(socket));
            }
        });
    }

    /** A table's line for a single base. */
    public static String line(String mountpoint, Geodetic place, int bands) {
        return String.format(
                Locale.ROOT,
                "STR;%s;Town;RTCM 3.2;1005(10),1074(1),1094(1);%d;GPS+GAL;TEST;DEU;%.2f;%.2f;0;0;sim;none;B;N;9600;\r\n",
                mountpoint,
                bands,
                Math.toDegrees(place.latRad()),
                Math.toDegrees(place.lonRad()));
    }

    public String url() {
        return "ntrip://127.0.0.1:" + server.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        server.close();
        for (Client client : clients) {
            client.socket.close();
        }
    }

    private void serve(Socket socket) throws IOException {
        try (socket) {
            socket.setTcpNoDelay(true);
            BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
            Head head = Head.parse(String.join(
                    "\n", in.lines().takeWhile(line -> !line.isEmpty()).toList()));
            if (head.firstLine().isEmpty()) {
                return;
            }
            boolean second = !head.header("Ntrip-Version").isEmpty();
            String mountpoint = head.firstLine().split(" ")[1].substring(1);
            if (mountpoint.isEmpty()) {
                tableReads.incrementAndGet();
                String start = second ? "HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable" : "SOURCETABLE 200 OK";
                socket.getOutputStream()
                        .write((start + "\r\nContent-Length: " + table.length() + "\r\n\r\n" + table)
                                .getBytes(ISO_8859_1));
                return;
            }
            requests.incrementAndGet();
            socket.getOutputStream()
                    .write((second ? "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n" : "ICY 200 OK\r\n")
                            .getBytes(ISO_8859_1));
            Client client = new Client(mountpoint, socket, second);
            clients.add(client);
            mostClients.accumulateAndGet(clients.size(), Math::max);
            try {
                in.lines().forEach(sentence -> client.reported = Gga.parse(sentence));
            } finally {
                clients.remove(client);
            }
        }
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (IOException | UncheckedIOException ended) {
                        // The client or the test has closed the socket.
                    }
                },
                "test-caster");
        thread.setDaemon(true);
        thread.start();
    }
}
