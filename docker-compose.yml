# One server, for this machine only. docs/install.md says how to add tokens and TLS.
services:
  barkprintd:
    build: .
    # Published ports do not reach a container's loopback, so it listens on every interface there.
    # Without tokens and TLS that needs --insecure: keep the ports below on 127.0.0.1.
    command:
      - barkprintd
      - --listen=0.0.0.0:50051
      - --metrics-listen=0.0.0.0:9464
      - --insecure
    ports:
      - "127.0.0.1:50051:50051"
      - "127.0.0.1:9464:9464"
    volumes:
      - data:/data
    restart: unless-stopped

volumes:
  data:
