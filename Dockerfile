FROM debian:12 AS build
WORKDIR /src
# On its own, so that a change to the sources does not install the packages again.
COPY scripts/setup scripts/setup
COPY scripts/packages scripts/packages
RUN scripts/setup build
COPY . .
RUN cmake --preset release -DBARKPRINT_TESTS=OFF \
    && cmake --build --preset release --target barkprint barkprintd

FROM debian:12-slim
# The libraries that the two programs link, the authorities for TLS, and the time zones.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        ca-certificates libabsl20220623 libavcodec59 libavformat59 libavutil57 \
        libboost-context1.74.0 libcpp-httplib0.11 libdate-tz3 libfftw3-single3 libfmt9 libgomp1 \
        libgrpc++1.51 libgrpc29 libhwy1 libopenblas0-pthread libprometheus-cpp-core1.0 \
        libprotobuf32 librocksdb7.8 libspdlog1.10 libssl3 libswresample4 tzdata zlib1g \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin barkprint \
    && install -d -o barkprint -g barkprint /data
COPY --from=build /src/build/release/bin/barkprint /src/build/release/bin/barkprintd /usr/local/bin/
COPY LICENSE /usr/share/doc/barkprint/LICENSE
USER 10001
ENV BARKPRINTD_DATA=/data
VOLUME /data
EXPOSE 50051 9464
# Listens on the container's loopback only. docker-compose.yml shows how to publish it.
CMD ["barkprintd"]
