# Lipikosh with all of its services on one machine. docs/deployment.md says how to start it.
# The four secrets come from the environment or from `.env`. They go into URLs, so keep to letters
# and digits: `openssl rand -hex 24` makes a good one.
name: lipikosh

x-lipikosh: &lipikosh
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: &settings
    LIPIKOSH_DATABASE_URL: postgresql://lipikosh:${POSTGRES_PASSWORD:?}@postgres:5432/lipikosh
    LIPIKOSH_BROKER_URL: redis://:${REDIS_PASSWORD:?}@redis:6379/0
    LIPIKOSH_OUTPUT_URL: s3://lipikosh/results
    LIPIKOSH_WORKERS: ${LIPIKOSH_WORKERS:-}
    AWS_ENDPOINT_URL: http://s3:8333
    AWS_ACCESS_KEY_ID: lipikosh
    AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?}
    AWS_DEFAULT_REGION: us-east-1
  volumes:
    - ${SCANS:-./samples}:/scans:ro
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
    s3: {condition: service_healthy}

x-quick-check: &quick {interval: 5s, timeout: 5s, retries: 12}
x-slow-check: &slow {interval: 60s, timeout: 30s, retries: 3, start_period: 60s}

services:
  worker:
    <<: *lipikosh
    command: [worker]
    stop_grace_period: 10m  # to finish the page in hand
    healthcheck:
      <<: *slow
      test: [CMD-SHELL, 'celery -A worker inspect ping --timeout 5 | grep -q "@$$(hostname): OK"']

  scheduler:
    <<: *lipikosh
    command: [scheduler]
    healthcheck:
      <<: *slow
      test: [CMD, lipikosh, schedule, list]

  web:
    <<: *lipikosh
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      LIPIKOSH_TOKEN: ${LIPIKOSH_TOKEN:?}
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *quick
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/health")

  postgres:
    image: postgres:16
    user: postgres
    restart: unless-stopped
    command: [postgres, -c, max_connections=300, -c, shared_buffers=512MB, -c, max_wal_size=4GB]
    shm_size: 256mb
    environment:
      POSTGRES_USER: lipikosh
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
      POSTGRES_DB: lipikosh
    volumes: ["postgres:/var/lib/postgresql/data"]
    ports: ["127.0.0.1:5432:5432"]
    healthcheck:
      <<: *quick
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, lipikosh]

  redis:  # It needs no volume: the ledger sends again whatever Redis forgets.
    image: redis:7.2
    user: redis
    restart: unless-stopped
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?}
    ports: ["127.0.0.1:6379:6379"]
    healthcheck:
      <<: *quick
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]

  s3:  # The image's entry point gives up root itself.
    image: chrislusf/seaweedfs:4.48
    restart: unless-stopped
    command:
      - mini
      - -dir=/data
      # Its other ports, the filer's among them, ask for no password. They are not published.
      - -s3.port=8333
      - -s3.port.iceberg=0
      - -s3.port.lance=0
      - -webdav=false
      - -admin.ui=false
      - -master.telemetry=false
    environment:
      AWS_ACCESS_KEY_ID: lipikosh
      AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?}
      S3_BUCKET: lipikosh
    volumes: ["s3:/data"]
    ports: ["127.0.0.1:8333:8333"]
    healthcheck:
      <<: *quick
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8333/healthz"]

volumes:
  postgres:
  s3:
