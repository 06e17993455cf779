# Kafka, the job on Flink, the gateway and dashboard, Prometheus and Grafana on one machine.
# Every port is published on loopback only. Settings go in config/fleetfix.conf. For the dashboard's password:
#   docker compose run --rm --no-deps service token issue --data /data --operator admin
# To upgrade:
#   docker compose exec jobmanager flink list             # prints JOB_ID
#   docker compose exec jobmanager flink stop JOB_ID      # prints the savepoint's PATH
#   docker compose stop jobmanager taskmanager
#   docker compose build
#   FLEETFIX_SAVEPOINT=PATH docker compose up -d
#   docker compose up -d                                  # once Flink's page shows a completed checkpoint
# The last line removes the savepoint from the arguments, because the job would later refuse it as outdated.
# FLEETFIX_WITHOUT_STATE sets --without-state; see docs/operations.md.
name: fleetfix

x-flink: &flink
  image: fleetfix-job
  restart: unless-stopped
  volumes: [flink:/flink-data, ./config:/etc/fleetfix:ro]
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      jobmanager.memory.process.size: 1g
      taskmanager.memory.process.size: 4g
      taskmanager.memory.managed.fraction: 0.05
      taskmanager.numberOfTaskSlots: 2
      parallelism.default: 2
      env.java.opts.taskmanager: -XX:+UseParallelGC
      high-availability.type: zookeeper
      high-availability.zookeeper.quorum: zookeeper:2181
      high-availability.storageDir: file:///flink-data/ha
      execution.checkpointing.dir: file:///flink-data/checkpoints
      execution.checkpointing.savepoint-dir: file:///flink-data/savepoints
      execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
      metrics.reporter.prom.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory

services:
  kafka:
    image: apache/kafka:4.2.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: [kafka:/var/lib/kafka/data]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # With no replica, a record is safe only on the disk.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
      # With the defaults of three replicas, one broker accepts no transaction.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 20s
      timeout: 15s
      retries: 6

  # Without it a restarted job manager would not find the job's checkpoints.
  zookeeper:
    image: zookeeper:3.9
    restart: unless-stopped
    volumes: [zookeeper:/data, zookeeper-log:/datalog]

  jobmanager:
    <<: *flink
    build: {context: .., dockerfile: docker/Dockerfile, target: job}
    command: >-
      standalone-job --job-classname io.fleetfix.pipeline.FleetfixJob ${FLEETFIX_SAVEPOINT:+--fromSavepoint} ${FLEETFIX_SAVEPOINT:-}
      --kafka kafka:19092 --config /etc/fleetfix/fleetfix.conf --without-state ${FLEETFIX_WITHOUT_STATE:-refuse}
    ports: ["127.0.0.1:8081:8081"]
    depends_on:
      kafka: {condition: service_healthy}
      zookeeper: {condition: service_started}

  taskmanager:
    <<: *flink
    pull_policy: never
    command: [taskmanager]
    depends_on: [jobmanager]

  service:
    image: fleetfix-service
    build: {context: .., dockerfile: docker/Dockerfile, target: service}
    restart: unless-stopped
    command: [serve, --data, /data, --bind, 0.0.0.0, --kafka, "kafka:19092", --config, /etc/fleetfix/fleetfix.conf]
    ports: ["127.0.0.1:2101:2101", "127.0.0.1:8080:8080"]
    volumes: [service:/data, ./config:/etc/fleetfix:ro]
    depends_on:
      kafka: {condition: service_healthy}
      scrape-token: {condition: service_completed_successfully}

  # The service's metrics need an operator's token. This gives Prometheus one, once.
  scrape-token:
    image: fleetfix-service
    pull_policy: never
    entrypoint: [sh, -c]
    command:
      - test -s /scrape/token || java -jar /opt/fleetfix/fleetfix.jar token issue --data /data --operator prometheus > /scrape/token
    volumes: [service:/data, scrape:/scrape]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../deploy/alert-rules.yaml:/etc/deploy/alert-rules.yaml:ro
      - prometheus:/prometheus
      - scrape:/scrape:ro
    depends_on:
      scrape-token: {condition: service_completed_successfully}

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fleetfix.json
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/prometheus.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/fleetfix.yaml:ro
      - ./grafana/fleetfix.json:/etc/grafana/dashboards/fleetfix.json:ro

volumes:
  flink:
  kafka:
  prometheus:
  scrape:
  service:
  zookeeper:
  zookeeper-log:
