# For docker-compose.yml. The alerts and the dashboard expect the job's name.
global:
  scrape_interval: 15s
  evaluation_interval: 1m
rule_files:
  - /etc/barkprint/alerts.yml
scrape_configs:
  - job_name: barkprint
    static_configs:
      - targets: ["barkprintd:9464"]
