# promtool test rules deploy/alert-rules.test.yaml
rule_files: [alert-rules.yaml]
tests:
  - interval: 1m
    input_series:
      - series: flink_taskmanager_job_task_operator_fleetfix_epochs
        values: 0+600x30
      - series: flink_taskmanager_job_task_operator_fleetfix_mode_epochs{mode="ppp"}
        values: 0+600x10 6000x19
      - series: flink_taskmanager_job_task_operator_fleetfix_source_correction_age_s{source="ssr"}
        values: 5x10 65+60x19
    alert_rule_test:
      - {eval_time: 10m, alertname: FleetfixCorrectionsStale}
      - {eval_time: 10m, alertname: FleetfixDown}
      - eval_time: 15m
        alertname: FleetfixCorrectionsStale
        exp_alerts:
          - exp_labels: {severity: warning, source: ssr}
            exp_annotations: {summary: Corrections from ssr are old}
      - eval_time: 28m
        alertname: FleetfixUncorrected
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Most epochs have no corrections}
      - eval_time: 45m
        alertname: FleetfixDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No task of the job is running}
