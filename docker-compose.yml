# docker compose up --scale worker=3
x-hpts: &hpts
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *hpts
    command: [hpts, serve, --host, 0.0.0.0, --workers, "0"]
    environment:
      REDIS_URL: redis://redis:6379
      HPTS_API_KEYS: ${HPTS_API_KEYS:-}
      HPTS_ALLOWED_HOSTS: ${HPTS_ALLOWED_HOSTS:-api} # with no key, the names besides localhost
      HPTS_ROOT_PATH: ${HPTS_ROOT_PATH:-}
      HPTS_CALLBACK_HOSTS: ${HPTS_CALLBACK_HOSTS:-}
      HPTS_CALLBACK_SECRET: ${HPTS_CALLBACK_SECRET:-}
    ports:
      - 127.0.0.1:8000:8000 # set HPTS_API_KEYS before you publish it more widely

  worker:
    <<: *hpts
    command: [hpts, worker]
    environment:
      REDIS_URL: redis://redis:6379
      HPTS_THREADS: ${HPTS_THREADS:-} # with several workers on a host, divide its cores
    healthcheck:
      disable: true # a worker has no port; the API's /readyz counts the workers
    volumes:
      - kernels:/cache

  redis:
    image: redis:7.4-alpine
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30
    volumes:
      - jobs:/data

volumes:
  jobs:
  kernels:
