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
  - interval: 1m
    input_series:
      - series: flink_taskmanager_job_task_operator_fleetfix_input_lost
        values: _x9 500x90
      - series: fleetfix_data_free_bytes
        values: 50000000000x60 50000000000-400000000x60
      - series: fleetfix_history_lag_offsets
        values: 0x20 NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN
      - series: fleetfix_paging_failing{receiver="webhook"}
        values: 0x10 1x10
    alert_rule_test:
      - eval_time: 12m
        alertname: FleetfixInputLost
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: Retention removed input before the job had read it}
      - {eval_time: 80m, alertname: FleetfixInputLost}
      - {eval_time: 60m, alertname: FleetfixDiskFilling}
      - eval_time: 110m
        alertname: FleetfixDiskFilling
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: The disk of the service's folder is about to be full}
      - {eval_time: 20m, alertname: FleetfixHistoryBehind}
      - eval_time: 32m
        alertname: FleetfixHistoryBehind
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "History is not being stored, or is far behind"}
      - eval_time: 20m
        alertname: FleetfixPagingFails
        exp_alerts:
          - exp_labels: {severity: critical, receiver: webhook}
            exp_annotations: {summary: The webhook does not take its pages}
  - interval: 1m
    input_series:
      - series: fleetfix_pages_dropped_total{receiver="webhook"}
        values: 0x10 1x10
    alert_rule_test:
      - {eval_time: 9m, alertname: FleetfixPagesDropped}
      - eval_time: 13m
        alertname: FleetfixPagesDropped
        exp_alerts:
          - exp_labels: {severity: critical, receiver: webhook}
            exp_annotations: {summary: "The webhook has refused so many pages that one was dropped"}
