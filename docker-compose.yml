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

# These come from the shell or from a file .env, and an empty one has its default. The address, the
# ports and the folders are not passed on, since the ports and the volume below rely on the image's.
x-settings: &settings
  GOULOT_API_KEYS: ${GOULOT_API_KEYS:-}
  GOULOT_BEAM_MEMORY_MB: ${GOULOT_BEAM_MEMORY_MB:-}
  GOULOT_BODY_TIMEOUT_SECONDS: ${GOULOT_BODY_TIMEOUT_SECONDS:-}
  GOULOT_CALLBACK_HOSTS: ${GOULOT_CALLBACK_HOSTS:-}
  GOULOT_CALLBACK_SECRET: ${GOULOT_CALLBACK_SECRET:-}
  GOULOT_CORES: ${GOULOT_CORES:-}
  GOULOT_CORS_ORIGINS: ${GOULOT_CORS_ORIGINS:-}
  GOULOT_DATABASE_URL: ${GOULOT_DATABASE_URL:-}
  GOULOT_KEEP_ALIVE_SECONDS: ${GOULOT_KEEP_ALIVE_SECONDS:-}
  GOULOT_LOG_LEVEL: ${GOULOT_LOG_LEVEL:-}
  GOULOT_MAX_ANSWER_BYTES: ${GOULOT_MAX_ANSWER_BYTES:-}
  GOULOT_MAX_BODY_BYTES: ${GOULOT_MAX_BODY_BYTES:-}
  GOULOT_MAX_FINISHED_RUNS: ${GOULOT_MAX_FINISHED_RUNS:-}
  GOULOT_MAX_JOBS: ${GOULOT_MAX_JOBS:-}
  GOULOT_MAX_MACHINES: ${GOULOT_MAX_MACHINES:-}
  GOULOT_MAX_OPERATIONS: ${GOULOT_MAX_OPERATIONS:-}
  GOULOT_MAX_QUEUED_RUNS: ${GOULOT_MAX_QUEUED_RUNS:-}
  GOULOT_MAX_RUN_CRASHES: ${GOULOT_MAX_RUN_CRASHES:-}
  GOULOT_MAX_RUN_SECONDS: ${GOULOT_MAX_RUN_SECONDS:-}
  GOULOT_MAX_SEARCH_SECONDS: ${GOULOT_MAX_SEARCH_SECONDS:-}
  GOULOT_MAX_UNITS: ${GOULOT_MAX_UNITS:-}
  GOULOT_PORTABLE_KERNELS: ${GOULOT_PORTABLE_KERNELS:-true}
  GOULOT_QUEUE_SIZE: ${GOULOT_QUEUE_SIZE:-}
  GOULOT_ROOT_PATH: ${GOULOT_ROOT_PATH:-}
  GOULOT_RUN_RETENTION_HOURS: ${GOULOT_RUN_RETENTION_HOURS:-}
  GOULOT_STRICT_CHECKS: ${GOULOT_STRICT_CHECKS:-}
  GOULOT_WORKER: ${GOULOT_WORKER:-}
  GOULOT_WORKER_TIMEOUT_SECONDS: ${GOULOT_WORKER_TIMEOUT_SECONDS:-}

x-cluster: &cluster
  <<: *goulot
  profiles: [cluster]
  environment:
    <<: *settings
    GOULOT_DATABASE_URL: ${GOULOT_DATABASE_URL:-postgresql://goulot_service:${SERVICE_PASSWORD:-${POSTGRES_PASSWORD:-goulot}}@postgres/goulot}
    GOULOT_WORKER: ${GOULOT_WORKER:-false}
  depends_on:
    service-role:
      condition: service_completed_successfully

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
      POSTGRES_USER: goulot # This is the superuser. Goulot itself connects as goulot_service.
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-goulot}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=goulot]
      interval: 5s
    restart: unless-stopped

  # This makes the role that Goulot connects as, and hands it any tables that the superuser made.
  # It runs at every start, because PostgreSQL's own init scripts run only on an empty volume.
  service-role:
    image: postgres:15
    profiles: [cluster]
    user: postgres
    environment:
      PGHOST: postgres
      PGUSER: goulot
      PGDATABASE: goulot
      PGPASSWORD: ${POSTGRES_PASSWORD:-goulot}
      SERVICE_PASSWORD: ${SERVICE_PASSWORD:-${POSTGRES_PASSWORD:-goulot}}
    command:
      - sh
      - -c
      - |
        psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 <<'SQL'
        \getenv password SERVICE_PASSWORD
        SELECT 'CREATE ROLE goulot_service' WHERE to_regrole('goulot_service') IS NULL \gexec
        ALTER ROLE goulot_service LOGIN PASSWORD :'password';
        GRANT USAGE, CREATE ON SCHEMA public TO goulot_service;
        SELECT format('ALTER TABLE public.%I OWNER TO goulot_service', tablename) FROM pg_tables
        WHERE schemaname = 'public' AND starts_with(tablename, 'goulot_')
          AND tableowner <> 'goulot_service' \gexec
        SQL
    depends_on:
      postgres:
        condition: service_healthy

volumes:
  runs:
  postgres:
