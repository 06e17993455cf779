# The gateway and the dashboard, beside the job of job.yaml. Set the image and the broker to your own.
# The secret fleetfix-service holds fleetfix.conf, which the job reads too, and the TLS key and casters' passwords that it names.
# That file must set service.tls_certificate, or service.clear_text = true behind a proxy that ends TLS.
# The pod waits for its first operator:
#   kubectl exec deploy/fleetfix-service -c first-operator -- java -jar /opt/fleetfix/fleetfix.jar token issue --data /data --operator admin
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: fleetfix-service
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      # Mostly history: 30 days of 500 vehicles at 1 Hz.
      storage: 100Gi
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fleetfix-service
spec:
  # Two at once would each write the casters' bytes to the corrections topic.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: fleetfix-service}
  template:
    metadata:
      labels: {app: fleetfix-service}
    spec:
      securityContext: {runAsUser: 9999, runAsNonRoot: true, fsGroup: 9999}
      initContainers:
        - name: first-operator
          image: fleetfix-service:0.3.0
          command:
            - sh
            - -c
            - until java -jar /opt/fleetfix/fleetfix.jar token list --data /data | grep -q ^operator; do sleep 10; done
          volumeMounts:
            - {name: data, mountPath: /data}
      containers:
        - name: service
          image: fleetfix-service:0.3.0
          args:
            - serve
            - --data=/data
            - --bind=0.0.0.0
            - --config=/etc/fleetfix/service/fleetfix.conf
            - --kafka=fleet-kafka-bootstrap:9093
            - --kafka-config=/etc/fleetfix/kafka/client.properties
          ports:
            - {name: ntrip, containerPort: 2101}
            - {name: http, containerPort: 8080}
          # Not /healthz, which also fails while the job is down: uploads should go on then.
          readinessProbe:
            tcpSocket: {port: ntrip}
          resources:
            requests: {cpu: "1", memory: 4Gi}
            # History's sorts take memory outside Java's heap.
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: settings, mountPath: /etc/fleetfix/service, readOnly: true}
            - {name: kafka, mountPath: /etc/fleetfix/kafka, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: fleetfix-service}
        - name: settings
          secret: {secretName: fleetfix-service}
        - name: kafka
          secret: {secretName: fleetfix-kafka}
---
apiVersion: v1
kind: Service
metadata:
  name: fleetfix-service
spec:
  selector: {app: fleetfix-service}
  ports:
    - {name: ntrip, port: 2101, targetPort: ntrip}
    - {name: http, port: 8080, targetPort: http}
