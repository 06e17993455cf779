package io.fleetfix.service.ingest;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.net.Body;
import io.fleetfix.service.net.Gga;
import io.fleetfix.service.net.Head;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** Pulls one NTRIP stream onto the corrections topic, and connects again whenever it ends. */
public final class CasterClient implements Closeable {
    private static final long FIRST_WAIT_MS = 1000;
    private static final long LONGEST_WAIT_MS = 60_000;
    private static final int CONNECT_MS = 10_000;
    private static final long GGA_EVERY_MS = 10_000;

    private final Caster caster;
    private final Inlet writer;
    private final Duration idle;
    private final Consumer<String> log;
    private final Thread thread = new Thread(this::run, "fleetfix-caster");
    private volatile Socket socket = new Socket();
    private volatile String status = "connecting";
    private volatile boolean closed;
    private long waitMs = FIRST_WAIT_MS;

    public CasterClient(Caster caster, Inlet writer, Duration idle, Consumer<String> log) {
        this.caster = caster;
        this.writer = writer;
        this.idle = idle;
        this.log = log;
        thread.setDaemon(true);
        thread.start();
    }

    public String name() {
        return caster.name();
    }

    /** {@code connecting}, {@code connected}, or what went wrong last. */
    public String status() {
        return status;
    }

    @Override
    public void close() throws IOException {
        closed = true;
        thread.interrupt();
        socket.close();
    }

    private void run() {
        while (!closed) {
            try (Socket plain = new Socket()) {
                socket = plain;
                plain.connect(new InetSocketAddress(caster.host(), caster.port()), CONNECT_MS);
                plain.setSoTimeout((int) idle.toMillis());
                pull(caster.tls() ? secure(plain) : plain);
                report("the caster ended the stream");
            } catch (SocketTimeoutException silent) {
                report("no data for " + idle.toSeconds() + " s"
                        + (caster.position() == null
                                ? "; if the mountpoint needs a GGA position, set caster." + name() + ".position"
                                : ""));
            } catch (UnknownHostException unknown) {
                report("the host is not known");
            } catch (IOException | GeneralSecurityException | ExecutionException | RuntimeException failure) {
                report(String.valueOf(failure.getMessage()));
            } catch (InterruptedException stopped) {
                return;
            }
            // The jitter keeps many services from coming back to a caster in the same moment.
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(
                    waitMs + ThreadLocalRandom.current().nextLong(waitMs / 4)));
            waitMs = min(LONGEST_WAIT_MS, 2 * waitMs);
        }
    }

    private void pull(Socket connection) throws IOException, ExecutionException, InterruptedException {
        OutputStream out = connection.getOutputStream();
        InputStream in = new BufferedInputStream(connection.getInputStream());
        out.write(request().getBytes(ISO_8859_1));
        Body body = new Body(answer(in));
        byte[] buffer = new byte[16 << 10];
        long startMs = System.currentTimeMillis();
        long ggaAtMs = 0;
        for (int count = 0; count >= 0 && !body.ended(); count = body.ended() ? -1 : in.read(buffer)) {
            ByteArrayOutputStream data = new ByteArrayOutputStream();
            body.feed(buffer, count, data);
            if (data.size() > 0) {
                report("connected");
                writer.write(Input.Topic.CORRECTIONS, name(), Payloads.encode(new Payload.Bytes(data.toByteArray())))
                        .get();
            }
            long nowMs = System.currentTimeMillis();
            if (caster.position() != null && nowMs - ggaAtMs >= GGA_EVERY_MS) {
                ggaAtMs = nowMs;
                out.write(Gga.of(caster.position(), Instant.now()).getBytes(ISO_8859_1));
            }
            // A caster that accepts and then hangs up at once is not asked again at once.
            waitMs = nowMs - startMs > CONNECT_MS ? FIRST_WAIT_MS : waitMs;
        }
    }

    private String request() {
        String login = caster.login().get();
        StringBuilder request =
                new StringBuilder("GET /" + caster.mountpoint() + (caster.version() == 1 ? " HTTP/1.0" : " HTTP/1.1"));
        request.append("\r\nHost: " + caster.host() + ":" + caster.port()
                + "\r\nUser-Agent: NTRIP fleetfix\r\nConnection: close\r\n");
        if (caster.version() == 2) {
            request.append("Ntrip-Version: Ntrip/2.0\r\n");
            request.append(caster.position() == null ? "" : "Ntrip-GGA: " + Gga.of(caster.position(), Instant.now()));
        }
        if (!login.isEmpty()) {
            request.append(
                    "Authorization: Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)) + "\r\n");
        }
        return request + "\r\n";
    }

    /** Version 1 answers with one line, and a caster that lacks the mountpoint with its source table. */
    private Head answer(InputStream in) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int next = in.read(); next >= 0; next = in.read()) {
            text.append((char) next);
            if (text.length() > Head.MAX_BYTES
                    || (next == '\n' && (text.indexOf("HTTP/") != 0 || Head.length(text.toString()) > 0))) {
                break;
            }
        }
        Head head = Head.parse(text.toString());
        String line = head.firstLine();
        if (line.matches("(?i)\\S+ 40[13]\\b.*|.*bad password.*")) {
            waitMs = LONGEST_WAIT_MS;
            throw new ProtocolException("the caster refused the user name or password");
        }
        if (line.matches("SOURCETABLE.*|\\S+ 404\\b.*")
                || head.header("Content-Type").matches("gnss/sourcetable.*|text/html.*")) {
            throw new ProtocolException("the caster has no mountpoint " + caster.mountpoint() + ", or it is down");
        }
        if (!line.matches("(ICY|HTTP/1\\.\\d) 200\\b.*")) {
            throw new ProtocolException(
                    line.isEmpty()
                            ? "the caster hung up; does it need TLS (ntrips://)?"
                            : "the caster answered '" + line.substring(0, min(80, line.length())) + "'");
        }
        return head;
    }

    private Socket secure(Socket plain) throws IOException, GeneralSecurityException {
        SSLContext context = SSLContext.getDefault();
        if (!caster.trust().isEmpty()) {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            try (InputStream in = new FileInputStream(caster.trust())) {
                for (Certificate certificate :
                        CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                    store.setCertificateEntry("trusted-" + store.size(), certificate);
                }
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
        }
        SSLSocket secured =
                (SSLSocket) context.getSocketFactory().createSocket(plain, caster.host(), caster.port(), true);
        SSLParameters parameters = secured.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secured.setSSLParameters(parameters);
        return secured;
    }

    private void report(String now) {
        if (!closed && !now.equals(status)) {
            status = now;
            log.accept("caster " + name() + " (" + caster.address() + "): " + now);
        }
    }
}
