# Debian's Prometheus and NATS, laid out as in their makers' images, so that nothing is pulled.

FROM localhost/clean AS nats
RUN apt-get update && DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends busybox nats-server prometheus

FROM nats AS prometheus
RUN install -d -o nobody -g nogroup /prometheus
USER nobody
VOLUME /prometheus
CMD ["prometheus", "--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/prometheus"]
