# Prometheus rules. Above each stands what to do about it.
groups:
  - name: fleetfix
    rules:
      # Read the exception on Flink's page, or in serve's output.
      - alert: FleetfixDown
        expr: >-
          absent(flink_taskmanager_job_task_operator_fleetfix_epochs)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No task of the job is running"
      # Check the checkpoint folder and the broker's transactions.
      - alert: FleetfixCheckpointsStopped
        expr: >-
          changes(flink_jobmanager_job_numberOfCompletedCheckpoints[5m]) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No checkpoint has completed, so no exactly-once output is visible"
      # No record restarts the job, so look at the broker, its credentials and memory.
      - alert: FleetfixRestarting
        expr: >-
          increase(flink_jobmanager_job_numRestarts[15m]) > 3
        labels: {severity: warning}
        annotations:
          summary: "The job keeps restarting"
      # If join_wait_ms is high, an input partition has no leader. Otherwise add tasks.
      - alert: FleetfixBehind
        expr: >-
          max(flink_taskmanager_job_task_operator_fleetfix_delay_ms{quantile="0.5"}) > 5000 and sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Positions are more than five seconds late"
      # /api/sources names the caster's problem.
      - alert: FleetfixCorrectionsStale
        expr: >-
          max by (source) (flink_taskmanager_job_task_operator_fleetfix_source_correction_age_s) > 60
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Corrections from {{ $labels.source }} are old"
      # See /api/sources, and add a second provider.
      - alert: FleetfixUncorrected
        expr: >-
          sum(rate(flink_taskmanager_job_task_operator_fleetfix_mode_epochs{mode=~"ppp|dgnss"}[5m])) / sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[5m])) < 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Most epochs have no corrections"
      # Look at the dashboard's layer. One district means buildings; everywhere means signals or corrections.
      - alert: FleetfixSpecificationMissed
        expr: >-
          sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs_within_spec[5m])) / sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[5m])) < 0.8
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A fifth of the epochs miss the accuracy specification"
      # The rejects topic names the sender and the reason.
      - alert: FleetfixRejects
        expr: >-
          sum(rate(flink_taskmanager_job_task_operator_fleetfix_cause_rejects[5m])) > 1 + 0.05 * sum(rate(flink_taskmanager_job_task_operator_fleetfix_epochs[5m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Many records are rejected"
      # Positions already avoid it. If its correction is the cause, tell the provider.
      - alert: FleetfixSatelliteFault
        expr: >-
          sum(increase(flink_taskmanager_job_task_operator_fleetfix_kind_alerts_raised{kind="fleet_satellite_fault"}[5m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The fleet agrees that a satellite or its correction is faulty"
      # The input_lost alert says what is missing. Have the vehicles post their logs.
      - alert: FleetfixInputLost
        # The counter is raised as the job starts, so it has no earlier value for increase() to compare with.
        expr: >-
          sum(flink_taskmanager_job_task_operator_fleetfix_input_lost) > 0 unless sum(flink_taskmanager_job_task_operator_fleetfix_input_lost) == sum(flink_taskmanager_job_task_operator_fleetfix_input_lost offset 1h)
        labels: {severity: critical}
        annotations:
          summary: "Retention removed input before the job had read it"
      # Make room, or shorten --retention-hours or service.history_days.
      - alert: FleetfixDiskFilling
        expr: >-
          predict_linear(fleetfix_data_free_bytes[1h], 6 * 3600) < 0 or fleetfix_data_free_bytes < 1e9
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The disk of the service's folder is about to be full"
      # The service's log names a failure. If there is none, run fleetfix record beside it.
      - alert: FleetfixHistoryBehind
        # NaN, which stands for a recorder that fails, passes no comparison.
        expr: >-
          fleetfix_history_lag_offsets unless fleetfix_history_lag_offsets < 1e6
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "History is not being stored, or is far behind"
      # The service's log has the receiver's answer, or quotes the page that it refuses.
      - alert: FleetfixPagingFails
        expr: >-
          fleetfix_paging_failing == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.receiver }} does not take its pages"
      # The service's log quotes the page.
      - alert: FleetfixPagesDropped
        expr: >-
          increase(fleetfix_pages_dropped_total[1h]) > 0
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.receiver }} has refused so many pages that one was dropped"
