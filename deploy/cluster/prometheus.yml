# For docker-compose.yml in this folder. The alerts and the dashboard expect the job's name.
global:
  scrape_interval: 15s
  evaluation_interval: 1m
rule_files:
  - /etc/barkprint/alerts.yml
scrape_configs:
  - job_name: barkprint
    static_configs:
      - targets: ["node1:9464", "node2:9464", "node3:9464", "node4:9464"]
