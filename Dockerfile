ARG BASE=debian:12-slim

FROM $BASE AS build
WORKDIR /src
# On their own, so that a change to the sources does not install the packages again.
COPY scripts/setup scripts/setup
COPY scripts/packages scripts/packages
RUN scripts/setup build
COPY . .
ARG CMAKE_OPTIONS=
RUN scripts/package -DBARKPRINT_TESTS=OFF $CMAKE_OPTIONS

FROM $BASE
# The package knows which libraries it needs. Its user is made first, to have a fixed number.
COPY --from=build /src/build/release/packages/barkprint_*.deb /tmp/
RUN groupadd --gid 10001 barkprint \
    && useradd --uid 10001 --gid 10001 --no-create-home --shell /usr/sbin/nologin barkprint \
    && install -d -o barkprint -g barkprint /data \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/*.deb \
    && rm -rf /tmp/*.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
USER 10001:10001
ENV BARKPRINTD_DATA=/data
VOLUME /data
EXPOSE 50051 9464
# A server with TLS also needs BARKPRINT_TLS_CA here, as in docker-compose.yml.
HEALTHCHECK --interval=15s --timeout=15s --start-period=10m CMD ["barkprint", "health"]
# Listens on the container's loopback only. docker-compose.yml shows how to publish it.
CMD ["barkprintd"]
