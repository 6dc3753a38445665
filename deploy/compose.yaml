# Two replicas behind HAProxy, reachable from this machine only:
#   docker compose -f deploy/compose.yaml up --build

x-replica: &replica
  image: lastmile
  environment:
    LASTMILE_HTTP_LISTEN: 0.0.0.0:8080
    LASTMILE_METRICS_LISTEN: 0.0.0.0:9090
    LASTMILE_DRAIN_MS: "1000"
    LASTMILE_LOG_FORMAT: json
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  cpus: 2
  mem_limit: 768m
  stop_grace_period: 15s
  restart: unless-stopped

services:
  # Only one builds the image, as Compose refuses two builds of one tag.
  replica-a:
    <<: *replica
    build: ..
  replica-b:
    <<: *replica
    pull_policy: never
    depends_on: [replica-a]
  balancer:
    image: haproxy:2.6
    depends_on:
      replica-a: { condition: service_healthy }
      replica-b: { condition: service_healthy }
    environment:
      GRPC_BIND: ":50051"
      HTTP_BIND: ":8080"
      HOST_A: replica-a
      HOST_B: replica-b
      GRPC_PORT: "50051"
      HTTP_PORT: "8080"
      METRICS_PORT: "9090"
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]
    volumes: ["./haproxy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    restart: unless-stopped
