# For Strimzi's topic operator. The job creates the same topics itself if it may. Never add partitions later.
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.observations
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 8
  replicas: 3
  config:
    message.timestamp.type: LogAppendTime
    cleanup.policy: delete
    retention.ms: 259200000
    min.insync.replicas: 2
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.corrections
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 1
  replicas: 3
  config:
    message.timestamp.type: LogAppendTime
    cleanup.policy: delete
    retention.ms: 2592000000
    min.insync.replicas: 2
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.solutions
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 8
  replicas: 3
  config:
    message.timestamp.type: LogAppendTime
    cleanup.policy: delete
    retention.ms: 259200000
    min.insync.replicas: 2
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.alerts
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 1
  replicas: 3
  config:
    message.timestamp.type: LogAppendTime
    cleanup.policy: delete
    retention.ms: 2592000000
    min.insync.replicas: 2
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.rejects
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 1
  replicas: 3
  config:
    message.timestamp.type: LogAppendTime
    cleanup.policy: delete
    retention.ms: 259200000
    min.insync.replicas: 2
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.states
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 8
  replicas: 3
  config:
    message.timestamp.type: LogAppendTime
    cleanup.policy: delete
    retention.ms: 277200000
    min.insync.replicas: 2
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: fleetfix.settings
  labels: {strimzi.io/cluster: fleet}
spec:
  partitions: 1
  replicas: 3
  config:
    cleanup.policy: compact
    min.insync.replicas: 2
