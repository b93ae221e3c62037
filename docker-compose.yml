# One container:            docker compose up --build
# PostgreSQL and workers:   docker compose --profile cluster up --build --scale worker=3 api worker

x-goulot: &goulot
  build: .
  read_only: true
  tmpfs:
    - /tmp
  cap_drop:
    - ALL
  restart: unless-stopped
  stop_grace_period: 45s

x-settings: &settings
  GOULOT_API_KEYS: ${GOULOT_API_KEYS:-}
  GOULOT_CALLBACK_HOSTS: ${GOULOT_CALLBACK_HOSTS:-}
  GOULOT_CALLBACK_SECRET: ${GOULOT_CALLBACK_SECRET:-}

x-cluster: &cluster
  <<: *goulot
  profiles: [cluster]
  environment:
    <<: *settings
    GOULOT_DATABASE_URL: postgresql://goulot:${POSTGRES_PASSWORD:-goulot}@postgres/goulot
    GOULOT_WORKER: "false"
  depends_on:
    postgres:
      condition: service_healthy

services:
  goulot:
    <<: *goulot
    environment: *settings
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - runs:/var/lib/goulot

  api:
    <<: *cluster
    ports:
      - "127.0.0.1:8001:8000"

  worker:
    <<: *cluster
    command: [goulot, worker]

  postgres:
    image: postgres:15
    profiles: [cluster]
    environment:
      POSTGRES_USER: goulot
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-goulot}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=goulot]
      interval: 5s
    restart: unless-stopped

volumes:
  runs:
  postgres:
