# docs/observability.md says what to do about each. alerts_test.yml tests them.
groups:
  # In a cluster, a station that moves leaves its series behind, so these look across the nodes.
  - name: barkprint-stations
    rules:
      # A restarted server has no series for a station whose monitor is dead, hence the day's memory.
      # A station that nobody has tried for a day counts as retired.
      - alert: BarkprintStationDown
        expr: |
          (
            max by (job, station) (max_over_time(barkprint_station_connected[1d])) == 1
            or sum by (job, station) (increase(barkprint_station_reconnects_total[5m])) > 0
          )
          unless max by (job, station) (barkprint_station_connected) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.station }} is not being logged"
      - alert: BarkprintDeadAir
        expr: |
          max by (job, station) (
            barkprint_station_silence_seconds and barkprint_station_connected == 1
          ) > 60
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.station }} has been silent for {{ $value | humanizeDuration }}"
      - alert: BarkprintStationLagging
        expr: |
          min by (job, station) (
            barkprint_station_lag_seconds and barkprint_station_connected == 1
          ) > 120
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The log of {{ $labels.station }} is {{ $value | humanizeDuration }} behind"

  - name: barkprint-servers
    rules:
      - alert: BarkprintServerDown
        expr: up{job="barkprint"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"
      - alert: BarkprintNotScraped
        expr: absent(up{job="barkprint"})
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: No job is named barkprint, so a dead server would go unnoticed
      # A series appears with its first failure, which increase() does not see.
      - alert: BarkprintErrors
        expr: |
          sum by (job, instance, code) (
            increase(barkprint_requests_total{code=~"INTERNAL|UNKNOWN|DATA_LOSS"}[10m]) > 0
            or (
              barkprint_requests_total{code=~"INTERNAL|UNKNOWN|DATA_LOSS"} > 0
              unless last_over_time(barkprint_requests_total[1h] offset 10m)
            )
          )
        labels: {severity: critical}
        annotations:
          summary: "Calls to {{ $labels.instance }} fail with {{ $labels.code }}"
      - alert: BarkprintRefusingCalls
        expr: |
          sum by (job, instance) (
            rate(barkprint_requests_total{code=~"RESOURCE_EXHAUSTED|UNAVAILABLE"}[5m])
          )
          / sum by (job, instance) (rate(barkprint_requests_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses {{ $value | humanizePercentage }} of its calls"
      - alert: BarkprintDiskLow
        expr: barkprint_disk_free_bytes / barkprint_disk_total_bytes < 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has {{ $value | humanizePercentage }} of its disk left"
      - alert: BarkprintDiskFilling
        expr: |
          barkprint_disk_free_bytes / barkprint_disk_total_bytes < 0.25
          and predict_linear(barkprint_disk_free_bytes[6h], 3 * 86400) < 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The disk of {{ $labels.instance }} will be full within 3 days"

  - name: barkprint-cluster
    rules:
      - alert: BarkprintLogUnreachable
        expr: barkprint_log_connected == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach NATS"
      - alert: BarkprintNodeBehind
        expr: barkprint_log_lag_changes > 100
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is {{ $value }} changes behind the replicated log"
      - alert: BarkprintShardsMissing
        expr: barkprint_shards_missing > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} finds no node for {{ $value }} shards of the catalog"
      - alert: BarkprintPlaysHeld
        expr: barkprint_log_held_changes > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} changes to the play log are only on {{ $labels.instance }}"
