# promtool test rules deploy/prometheus/alerts_test.yml
# Values are a minute apart. A check without exp_alerts expects none.
rule_files: [alerts.yml]
tests:
  - name: a station that drops fires, and one that blips or moves to another node does not
    interval: 1m
    input_series:
      - {series: 'barkprint_station_connected{instance="a", station="Drops"}', values: 1x4 0x9 1x5}
      - {series: 'barkprint_station_connected{instance="a", station="Blips"}', values: 1x4 0x2 1x12}
      - {series: 'barkprint_station_connected{instance="a", station="Moves"}', values: 1x4 0x15}
      - {series: 'barkprint_station_connected{instance="b", station="Moves"}', values: _x5 1x15}
    alert_rule_test:
      - {alertname: BarkprintStationDown, eval_time: 9m}
      - alertname: BarkprintStationDown
        eval_time: 10m
        exp_alerts: &drops
          - exp_labels: {severity: critical, station: Drops}
            exp_annotations: {summary: Drops is not being logged}
      - {alertname: BarkprintStationDown, eval_time: 15m}

  - name: a station that does not come back after a restart fires for a day
    interval: 1m
    input_series:
      - {series: 'barkprint_station_connected{station="Drops"}', values: 1x4 stale}
    alert_rule_test:
      - {alertname: BarkprintStationDown, eval_time: 10m, exp_alerts: *drops}
      - {alertname: BarkprintStationDown, eval_time: 24h, exp_alerts: *drops}
      - {alertname: BarkprintStationDown, eval_time: 25h}

  - name: a station that was never reached fires for as long as it is tried
    interval: 1m
    input_series:
      - {series: 'barkprint_station_connected{station="Drops"}', values: 0x1500}
      - {series: 'barkprint_station_reconnects_total{station="Drops"}', values: 0+3x1500}
    alert_rule_test:
      - {alertname: BarkprintStationDown, eval_time: 6m, exp_alerts: *drops}
      - {alertname: BarkprintStationDown, eval_time: 25h, exp_alerts: *drops}

  - name: dead air and lag count only on a station that is connected
    interval: 1m
    input_series:
      - {series: 'barkprint_station_connected{station="On"}', values: 1x20}
      - {series: 'barkprint_station_silence_seconds{station="On"}', values: 0 30 90 0x17}
      - {series: 'barkprint_station_lag_seconds{station="On"}', values: 8x4 300x15}
      - {series: 'barkprint_station_connected{station="Off"}', values: 0x20}
      - {series: 'barkprint_station_silence_seconds{station="Off"}', values: 90x20}
      - {series: 'barkprint_station_lag_seconds{station="Off"}', values: 300x20}
    alert_rule_test:
      - {alertname: BarkprintDeadAir, eval_time: 1m}
      - alertname: BarkprintDeadAir
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, station: "On"}
            exp_annotations: {summary: On has been silent for 1m 30s}
      - {alertname: BarkprintDeadAir, eval_time: 3m}
      - {alertname: BarkprintStationLagging, eval_time: 14m}
      - alertname: BarkprintStationLagging
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, station: "On"}
            exp_annotations: {summary: The log of On is 5m 0s behind}

  - name: a dead server fires, and a restart or another job does not
    interval: 1m
    input_series:
      - {series: 'up{job="barkprint", instance="a"}', values: 1 0 1 0x5}
      - {series: 'up{job="other", instance="b"}', values: 0x8}
    alert_rule_test:
      - {alertname: BarkprintServerDown, eval_time: 4m}
      - alertname: BarkprintServerDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: barkprint, instance: a}
            exp_annotations: {summary: a does not answer}
      - {alertname: BarkprintNotScraped, eval_time: 8m}

  - name: a job of another name is noticed
    interval: 1m
    input_series:
      - {series: 'up{job="other"}', values: 1x5}
    alert_rule_test:
      - alertname: BarkprintNotScraped
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, job: barkprint}
            exp_annotations:
              summary: No job is named barkprint, so a dead server would go unnoticed

  - name: the first error fires, as does a later one, and a caller's mistake does not
    interval: 1m
    input_series:
      - {series: 'barkprint_requests_total{instance="a", code="DATA_LOSS"}', values: _x5 1x24 2x20}
      - {series: 'barkprint_requests_total{instance="a", code="INVALID_ARGUMENT"}', values: 0+9x50}
    alert_rule_test:
      - {alertname: BarkprintErrors, eval_time: 4m}
      - alertname: BarkprintErrors
        eval_time: 6m
        exp_alerts: &loss
          - exp_labels: {severity: critical, instance: a, code: DATA_LOSS}
            exp_annotations: {summary: Calls to a fail with DATA_LOSS}
      - {alertname: BarkprintErrors, eval_time: 20m}
      - {alertname: BarkprintErrors, eval_time: 31m, exp_alerts: *loss}
      - {alertname: BarkprintErrors, eval_time: 45m}

  - name: refusals fire as a share of the calls
    interval: 1m
    input_series:
      - {series: 'barkprint_requests_total{instance="a", code="OK"}', values: 0+90x20}
      - {series: 'barkprint_requests_total{instance="a", code="RESOURCE_EXHAUSTED"}', values: 0+10x20}
      - {series: 'barkprint_requests_total{instance="b", code="OK"}', values: 0+990x20}
      - {series: 'barkprint_requests_total{instance="b", code="UNAVAILABLE"}', values: 0+10x20}
    alert_rule_test:
      - {alertname: BarkprintRefusingCalls, eval_time: 9m}
      - alertname: BarkprintRefusingCalls
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: a refuses 10% of its calls}

  - name: a disk fires when it is nearly full, or soon will be
    interval: 1m
    input_series:
      - {series: 'barkprint_disk_total_bytes{instance="low"}', values: 10000x90}
      - {series: 'barkprint_disk_free_bytes{instance="low"}', values: 400x90}
      - {series: 'barkprint_disk_total_bytes{instance="filling"}', values: 10000x90}
      - {series: 'barkprint_disk_free_bytes{instance="filling"}', values: 2000-1x90}
      - {series: 'barkprint_disk_total_bytes{instance="roomy"}', values: 10000x90}
      - {series: 'barkprint_disk_free_bytes{instance="roomy"}', values: 9000-5x90}
    alert_rule_test:
      - alertname: BarkprintDiskLow
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, instance: low}
            exp_annotations: {summary: low has 4% of its disk left}
      - {alertname: BarkprintDiskFilling, eval_time: 50m}
      - alertname: BarkprintDiskFilling
        eval_time: 70m
        exp_alerts:
          - exp_labels: {severity: warning, instance: filling}
            exp_annotations: {summary: The disk of filling will be full within 3 days}

  - name: a node that is cut off or behind fires, and one that is only busy does not
    interval: 1m
    input_series:
      - {series: 'barkprint_log_connected{instance="cut"}', values: 1 0x20}
      - {series: 'barkprint_log_held_changes{instance="cut"}', values: 0+2x20}
      - {series: 'barkprint_log_lag_changes{instance="slow"}', values: 500x20}
      - {series: 'barkprint_shards_missing{instance="cut"}', values: 0 32x20}
      - {series: 'barkprint_shards_missing{instance="busy"}', values: 0 32 0x18}
      - {series: 'barkprint_log_connected{instance="busy"}', values: 1 0 1x18}
      - {series: 'barkprint_log_held_changes{instance="busy"}', values: 3x8 0 3x10}
      - {series: 'barkprint_log_lag_changes{instance="busy"}', values: 500x5 20x14}
    alert_rule_test:
      - {alertname: BarkprintLogUnreachable, eval_time: 2m}
      - alertname: BarkprintLogUnreachable
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: cut}
            exp_annotations: {summary: cut cannot reach NATS}
      - alertname: BarkprintNodeBehind
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, instance: slow}
            exp_annotations: {summary: slow is 500 changes behind the replicated log}
      - alertname: BarkprintShardsMissing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: cut}
            exp_annotations: {summary: cut finds no node for 32 shards of the catalog}
      - alertname: BarkprintPlaysHeld
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, instance: cut}
            exp_annotations: {summary: 32 changes to the play log are only on cut}
