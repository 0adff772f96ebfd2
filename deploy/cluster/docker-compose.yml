# Two ranges of the catalog with two nodes each, on three NATS servers, with the other services of
# ../../docker-compose.yml.
# Run deploy/prepare once, first. docs/install.md says how to use them.

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-nats: &nats
  <<: *confined
  image: nats:2.15-alpine
  env_file: ../local/nats.env

x-barkprint: &barkprint
  <<: *confined
  build: ../..
  init: true
  stop_grace_period: 1m

x-node: &node
  <<: *barkprint
  environment: &node-settings
    BARKPRINTD_LISTEN: 0.0.0.0:50051
    BARKPRINTD_METRICS_LISTEN: 0.0.0.0:9464
    BARKPRINTD_TOKENS: /secrets/tokens
    BARKPRINTD_TLS_CERT: /secrets/cert.pem
    BARKPRINTD_TLS_KEY: /secrets/key.pem
    BARKPRINTD_LOG_FORMAT: json
    BARKPRINTD_NATS: tls://barkprint@nats1:4222,tls://barkprint@nats2:4222,tls://barkprint@nats3:4222
    BARKPRINTD_NATS_PASSWORD_FILE: /secrets/nats-password
    BARKPRINTD_NATS_CA: /trust/nats.pem
    # Stated, so that a node that starts before the last NATS server does not settle for fewer.
    BARKPRINTD_NATS_REPLICAS: "3"
    BARKPRINT_TLS_CA: /secrets/cert.pem # For the health check.
  depends_on: [nats1, nats2, nats3]

x-client: &client
  <<: *barkprint
  environment:
    BARKPRINT_SERVER: node1:50051,node2:50051,node3:50051,node4:50051
    BARKPRINT_TLS_CA: /trust/server.pem
  tmpfs: [/tmp]
  depends_on: [node1, node2, node3, node4]
  healthcheck: {disable: true}

x-mounts:
  - &nats-config ./nats.conf:/etc/nats/nats.conf:ro,z
  - &nats-secrets ../local/nats:/secrets:ro,z
  - &node-secrets ../local/server:/secrets:ro,z
  - &trust ../local/trust:/trust:ro,z

services:
  nats1:
    <<: *nats
    command: nats-server --config /etc/nats/nats.conf --name nats1
    volumes: ["nats1:/data", *nats-config, *nats-secrets]
  nats2:
    <<: *nats
    command: nats-server --config /etc/nats/nats.conf --name nats2
    volumes: ["nats2:/data", *nats-config, *nats-secrets]
  nats3:
    <<: *nats
    command: nats-server --config /etc/nats/nats.conf --name nats3
    volumes: ["nats3:/data", *nats-config, *nats-secrets]

  node1:
    <<: *node
    environment: {<<: *node-settings, BARKPRINTD_SHARDS: 0-31}
    ports: ["127.0.0.1:50051:50051"]
    volumes: ["node1:/data", /tmp, *node-secrets, *trust]
  node2:
    <<: *node
    environment: {<<: *node-settings, BARKPRINTD_SHARDS: 0-31}
    ports: ["127.0.0.1:50052:50051"]
    volumes: ["node2:/data", /tmp, *node-secrets, *trust]
  node3:
    <<: *node
    environment: {<<: *node-settings, BARKPRINTD_SHARDS: 32-63}
    ports: ["127.0.0.1:50053:50051"]
    volumes: ["node3:/data", /tmp, *node-secrets, *trust]
  node4:
    <<: *node
    environment: {<<: *node-settings, BARKPRINTD_SHARDS: 32-63}
    ports: ["127.0.0.1:50054:50051"]
    volumes: ["node4:/data", /tmp, *node-secrets, *trust]

  monitor:
    <<: *client
    command:
      - sh
      - -c
      - >-
        until grep -qi :// /stations/stations.csv; do sleep 1; done;
        exec barkprint monitor --live --stations /stations/stations.csv --format json
        --record /data --keep-days 2
    env_file: ../local/monitor.env
    volumes: ["airchecks:/data", "../local/monitor:/stations:ro,z", *trust]

  worker:
    <<: *client
    command: barkprint monitor --managed --format json --record /data --keep-days 2
    env_file: ../local/monitor.env
    volumes: ["airchecks:/data", *trust]

  console:
    <<: *client
    command: >-
      barkprint console --listen 0.0.0.0:8080 --record /data
      --tls-cert /secrets/cert.pem --tls-key /secrets/key.pem
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["airchecks:/data:ro", "../local/console:/secrets:ro,z", *trust]

  prometheus:
    <<: *confined
    image: prom/prometheus:v2.42.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - metrics:/prometheus
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro,z
      - ../prometheus/alerts.yml:/etc/barkprint/alerts.yml:ro,z

  admin:
    <<: *client
    profiles: [tools]
    restart: "no"
    entrypoint: [barkprint]
    env_file: ../local/admin.env
    volumes: [*trust]

volumes:
  nats1:
  nats2:
  nats3:
  node1:
  node2:
  node3:
  node4:
  airchecks:
  metrics:
