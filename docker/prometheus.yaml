global:
  scrape_interval: 10s
  evaluation_interval: 10s
rule_files:
  - ../deploy/alert-rules.yaml
scrape_configs:
  - job_name: flink
    # The name gives every task manager, also after `docker compose up --scale`.
    dns_sd_configs:
      - {names: [jobmanager, taskmanager], type: A, port: 9249}
  - job_name: service
    authorization: {credentials_file: /scrape/token}
    static_configs:
      - targets: ["service:8080"]
