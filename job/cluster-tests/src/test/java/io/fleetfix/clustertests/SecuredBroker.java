package io.fleetfix.clustertests;

import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.utils.SecurityUtils;

/** A broker in a process of its own, which clients reach only by TLS and SASL, and which enforces permissions. */
final class SecuredBroker implements AutoCloseable {
    static final String JOB_PASSWORD = "job-secret-4711";
    static final String STORE_PASSWORD = "store-secret-0815";
    private static final Pattern PERMISSION =
            Pattern.compile("\\| (job|service) \\| (\\w+) \\| `PREFIX([\\w.]+)(\\*?)` \\| (.+) \\|");
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";

    final String address = "127.0.0.1:" + JavaProcess.freePort();
    final JavaProcess process;
    private final Path folder;

    SecuredBroker(Path folder) throws Exception {
        this.folder = folder;
        Shared.run((JavaProcess.tool("keytool")
                        + "\n-genkeypair\n-keyalg\nEC\n-dname\nCN=broker\n-ext\nSAN=ip:127.0.0.1\n-storepass\n"
                        + STORE_PASSWORD + "\n-keystore\n" + folder.resolve("broker.p12"))
                .split("\n"));
        process = new JavaProcess(
                folder.resolve("broker.out"),
                System.getProperty("java.class.path"),
                Map.of(),
                SecuredBroker.class.getName(),
                folder.toString(),
                address,
                "127.0.0.1:" + JavaProcess.freePort());
    }

    /** The start can take longer than a client waits. */
    void awaitStart(Duration patience) throws IOException, InterruptedException, ExecutionException {
        try (Admin admin = new TopicAdmin(topics("any")).admin()) {
            admin.listTopics(new ListTopicsOptions().timeoutMs((int) patience.toMillis()))
                    .names()
                    .get();
        }
    }

    public static void main(String[] arguments) throws IOException {
        Map<String, String> settings = new HashMap<>();
        String login = LOGIN + "username=fleet password=fleet user_fleet=fleet user_service=service user_job=\""
                + JOB_PASSWORD + "\";";
        settings.put("listeners", "SASL_SSL://" + arguments[1] + ",CONTROLLER://" + arguments[2]);
        settings.put("listener.security.protocol.map", "SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT");
        settings.put("controller.quorum.voters", "1@" + arguments[2]);
        settings.put("inter.broker.listener.name", "SASL_SSL");
        settings.put("sasl.enabled.mechanisms", "PLAIN");
        settings.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
        settings.put("listener.name.sasl_ssl.plain.sasl.jaas.config", login);
        for (String store : List.of("keystore", "truststore")) {
            settings.put(
                    "ssl." + store + ".location",
                    Path.of(arguments[0], "broker.p12").toString());
            settings.put("ssl." + store + ".password", STORE_PASSWORD);
        }
        settings.put("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
        settings.put("super.users", "User:fleet;User:ANONYMOUS");
        settings.put("broker.session.timeout.ms", "3000");
        settings.put("broker.heartbeat.interval.ms", "500");
        new EmbeddedKafka(Path.of(arguments[0], "kafka"), settings);
    }

    /** A client's properties file. The password may be a reference for Kafka to look up. */
    Path clientFile(String user, String password) throws IOException {
        return Files.writeString(Files.createTempFile(folder, user, ".properties"), """
                security.protocol=SASL_SSL
                sasl.mechanism=PLAIN
                sasl.jaas.config=%s username="%s" password="%s";
                ssl.truststore.location=%s
                ssl.truststore.password=%s
                """.formatted(
                        LOGIN, user, password, folder.resolve("broker.p12"), STORE_PASSWORD));
    }

    /** For a user who may do anything. */
    Topics topics(String prefix) throws IOException {
        return topics(prefix, "fleet");
    }

    Topics topics(String prefix, String user) throws IOException {
        return new Topics(address, prefix, ClientSettings.parse(Files.readString(clientFile(user, user))));
    }

    /** Gives the job and the service just what the manual's table lists. */
    Topics permit(String prefix) throws Exception {
        List<AclBinding> rules = new ArrayList<>();
        for (String line : Files.readAllLines(Shared.ROOT.resolve("docs/operations.md"))) {
            Matcher row = PERMISSION.matcher(line);
            for (String operation : row.matches() ? row.group(5).split(", ", -1) : new String[0]) {
                rules.add(new AclBinding(
                        new ResourcePattern(
                                SecurityUtils.resourceType(row.group(2)),
                                prefix + row.group(3),
                                row.group(4).isEmpty() ? PatternType.LITERAL : PatternType.PREFIXED),
                        new AccessControlEntry(
                                "User:" + row.group(1),
                                "*",
                                SecurityUtils.operation(operation),
                                AclPermissionType.ALLOW)));
            }
        }
        try (Admin admin = new TopicAdmin(topics(prefix)).admin()) {
            admin.createAcls(rules).all().get();
        }
        return topics(prefix);
    }

    /** Holds the job's producers to this rate, or frees them if it is null. */
    void throttleJob(Double bytesPerS) throws Exception {
        setQuotas(Stream.of(Map.of(ClientQuotaEntity.USER, "job")), bytesPerS);
    }

    /** Frees a topic's producers from {@link #throttleJob}. Each task has a small pool of them. */
    void exemptSink(String topic) throws Exception {
        setQuotas(
                IntStream.range(0, 100)
                        .mapToObj(i -> "producer-" + topic + "-" + i / 10 + "-" + i % 10)
                        .map(id -> Map.of(ClientQuotaEntity.USER, "job", ClientQuotaEntity.CLIENT_ID, id)),
                1e9);
    }

    private void setQuotas(Stream<Map<String, String>> clients, Double bytesPerS) throws Exception {
        try (Admin admin = new TopicAdmin(topics("any")).admin()) {
            admin.alterClientQuotas(clients.map(client -> new ClientQuotaAlteration(
                                    new ClientQuotaEntity(client),
                                    List.of(new ClientQuotaAlteration.Op("producer_byte_rate", bytesPerS))))
                            .toList())
                    .all()
                    .get();
        }
    }

    @Override
    public void close() {
        process.close();
    }
}
