apiVersion: 1
providers:
  - name: fleetfix
    type: file
    options:
      path: /etc/grafana/dashboards
