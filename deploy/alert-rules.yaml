# Prometheus rules. docs/operations.md says what to do about each.
groups:
  - name: fleetfix
    rules:
      - alert: FleetfixDown
        expr: >-
          absent(flink_taskmanager_job_task_operator_fleetfix_epochs)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No task of the job is running"
      - alert: FleetfixCheckpointsStopped
        expr: >-
          changes(flink_jobmanager_job_numberOfCompletedCheckpoints[5m]) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No checkpoint has completed, so no exactly-once output is visible"
      - alert: FleetfixRestarting
        expr: >-
          increase(flink_jobmanager_job_numRestarts[15m]) > 3
        labels: {severity: warning}
        annotations:
          summary: "The job keeps restarting"
      - alert: FleetfixBehind
        expr: >-
          max(flink_taskmanager_job_task_operator_fleetfix_delay_ms{quantile="0.5"}) > 5000 and sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Positions are more than five seconds late"
      - alert: FleetfixCorrectionsStale
        expr: >-
          max by (source) (flink_taskmanager_job_task_operator_fleetfix_source_correction_age_s) > 60
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Corrections from {{ $labels.source }} are old"
      - alert: FleetfixUncorrected
        expr: >-
          sum(rate(flink_taskmanager_job_task_operator_fleetfix_mode_epochs{mode=~"ppp|dgnss"}[5m])) / sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[5m])) < 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Most epochs have no corrections"
      - alert: FleetfixSpecificationMissed
        expr: >-
          sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs_within_spec[5m])) / sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[5m])) < 0.8
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A fifth of the epochs miss the accuracy specification"
      - alert: FleetfixRejects
        expr: >-
          sum(rate(flink_taskmanager_job_task_operator_fleetfix_cause_rejects[5m])) > 1 + 0.05 * sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[5m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Many records are rejected"
      - alert: FleetfixSatelliteFault
        expr: >-
          sum(increase(flink_taskmanager_job_task_operator_fleetfix_kind_alerts_raised{kind="fleet_satellite_fault"}[5m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The fleet agrees that a satellite or its correction is faulty"
      - alert: FleetfixInputLost
        # The counter is raised as the job starts, so it has no earlier value for increase() to compare with.
        expr: >-
          sum(flink_taskmanager_job_task_operator_fleetfix_input_lost) > 0 unless sum(flink_taskmanager_job_task_operator_fleetfix_input_lost) == sum(flink_taskmanager_job_task_operator_fleetfix_input_lost offset 1h)
        labels: {severity: critical}
        annotations:
          summary: "Retention removed input before the job had read it"
      - alert: FleetfixDiskFilling
        expr: >-
          predict_linear(fleetfix_data_free_bytes[1h], 6 * 3600) < 0 or fleetfix_data_free_bytes < 1e9
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The disk of the service's folder is about to be full"
      - alert: FleetfixHistoryBehind
        # NaN, which stands for a recorder that fails, passes no comparison.
        expr: >-
          fleetfix_history_lag_offsets unless fleetfix_history_lag_offsets < 1e6
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "History is not being stored, or is far behind"
      - alert: FleetfixPagingFails
        expr: >-
          fleetfix_paging_failing == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.receiver }} does not take its pages"
      - alert: FleetfixPagesDropped
        expr: >-
          increase(fleetfix_pages_dropped_total[1h]) > 0
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.receiver }} has refused so many pages that one was dropped"
