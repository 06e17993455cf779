# For the Flink Kubernetes Operator 1.15 or later. Set the image, the broker and the storage class to your own.
# The secret fleetfix-kafka holds client.properties, and any stores that it names.
# The secret fleetfix-service holds fleetfix.conf, the one configuration file of the job and the service.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: fleetfix-flink
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 10Gi
---
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: fleetfix
spec:
  image: fleetfix-job:0.3.0
  flinkVersion: v2_2
  serviceAccount: flink
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "2"
    # The state is on the heap, so little memory has to be managed.
    taskmanager.memory.managed.fraction: "0.05"
    env.java.opts.taskmanager: -XX:+UseParallelGC
    high-availability.type: kubernetes
    high-availability.storageDir: file:///flink-data/ha
    execution.checkpointing.interval: 10 s
    execution.checkpointing.dir: file:///flink-data/checkpoints
    execution.checkpointing.savepoint-dir: file:///flink-data/savepoints
    execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
    metrics.reporter.prom.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
  jobManager:
    replicas: 2
    resource: {cpu: 0.5, memory: 1024m}
  taskManager:
    resource: {cpu: 2, memory: 4096m}
  podTemplate:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9249"
    spec:
      securityContext: {runAsUser: 9999, runAsNonRoot: true, fsGroup: 9999}
      containers:
        - name: flink-main-container
          ports:
            - {name: metrics, containerPort: 9249}
          volumeMounts:
            - {name: data, mountPath: /flink-data}
            - {name: settings, mountPath: /etc/fleetfix/service, readOnly: true}
            - {name: kafka, mountPath: /etc/fleetfix/kafka, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: fleetfix-flink}
        - name: settings
          secret:
            secretName: fleetfix-service
            items: [{key: fleetfix.conf, path: fleetfix.conf}]
        - name: kafka
          secret: {secretName: fleetfix-kafka}
  job:
    jarURI: local:///opt/flink/usrlib/fleetfix-job.jar
    args:
      - --kafka
      - fleet-kafka-bootstrap:9093
      - --kafka-config
      - /etc/fleetfix/kafka/client.properties
      - --config
      - /etc/fleetfix/service/fleetfix.conf
    parallelism: 2
    upgradeMode: savepoint
---
# Flink's ports take no credential: the REST port runs any code, and the metrics name the sources. This shuts them to
# all but the job's own pods, the operator and Prometheus. Set the last two to your own labels and namespaces.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: fleetfix-flink
spec:
  podSelector:
    matchLabels: {app: fleetfix, type: flink-native-kubernetes}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: fleetfix, type: flink-native-kubernetes}
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: {app.kubernetes.io/name: flink-kubernetes-operator}
      ports: [{port: 8081}]
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: {app.kubernetes.io/name: prometheus}
      ports: [{port: 9249}]
