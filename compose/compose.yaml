# Kafka, a schema registry, Cubeforest and made-up sales, on one machine. See docs/operating/deployment.md.

# Volumes and containers are named after this, and not after the folder.
name: cubeforest

x-cubeforest: &cubeforest
  build:
    context: ..
    dockerfile: compose/Dockerfile
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-topic: &topic
  CUBEFOREST_BOOTSTRAP_SERVER: kafka:19092
  CUBEFOREST_REGISTRY: http://registry:8081
  CUBEFOREST_TOPIC: sales
  CUBEFOREST_CUBE: /etc/cubeforest/cube.yaml

x-node: &node
  CUBEFOREST_STORE: /var/lib/cubeforest/store
  CUBEFOREST_HOST: 0.0.0.0
  CUBEFOREST_TOKEN: ${CUBEFOREST_TOKEN:?put a token in compose/.env, as docs/operating/deployment.md shows}

x-cube: &cube ../schemas/src/main/resources/io/cubeforest/schemas/sales.yaml:/etc/cubeforest/cube.yaml:ro

x-patience: &patience
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      CLUSTER_ID: Y3ViZWZvcmVzdC1zdGFjaw
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: STACK://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: STACK://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: STACK:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: STACK
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      # A rebuild replays the topic, so the topic keeps everything.
      KAFKA_LOG_RETENTION_MS: "-1"
    healthcheck:
      <<: *patience
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]

  registry:
    image: confluentinc/cp-schema-registry:8.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:8081:8081"]
    depends_on:
      kafka: {condition: service_healthy}
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: "1"
    healthcheck:
      <<: *patience
      # Confluent's images differ in which tools they have, but all start through bash.
      test:
        - CMD
        - bash
        - -c
        - >-
          exec 3<>/dev/tcp/127.0.0.1/8081 && printf 'GET /subjects HTTP/1.0\r\n\r\n' >&3
          && read -r _ status _ <&3 && ((status == 200))

  producer:
    <<: *cubeforest
    entrypoint: [sh, /etc/cubeforest/sample-sales]
    volumes: [*cube, "./sample-sales:/etc/cubeforest/sample-sales:ro"]
    depends_on: &kafka-and-registry
      kafka: {condition: service_healthy}
      registry: {condition: service_healthy}
    environment:
      <<: *topic
      CUBEFOREST_PARTITIONS: "6"

  ingest:
    <<: *cubeforest
    command: [ingest]
    ports: ["127.0.0.1:7081:7081"]
    volumes: [*cube, "store:/var/lib/cubeforest"]
    depends_on: *kafka-and-registry
    environment:
      <<: [*topic, *node]
      CUBEFOREST_HTTP_PORT: "7081"
    healthcheck:
      <<: *patience
      test: [CMD, curl, -fsS, "http://127.0.0.1:7081/readyz"]

  query-service:
    <<: *cubeforest
    command: [serve]
    ports: ["127.0.0.1:7070:7070", "127.0.0.1:7080:7080"]
    volumes: ["store:/var/lib/cubeforest"]
    environment:
      <<: *node
      CUBEFOREST_PORT: "7070"
      CUBEFOREST_HTTP_PORT: "7080"
    healthcheck:
      <<: *patience
      test: [CMD, curl, -fsS, "http://127.0.0.1:7080/readyz"]

  # Three nodes that share six shards, each an ingest and a serve on one volume. See docs/operating/cluster.md.
  ingest-1: &cluster-ingest
    <<: *cubeforest
    profiles: [cluster]
    command: [ingest]
    volumes: [*cube, "node-1:/var/lib/cubeforest"]
    depends_on: *kafka-and-registry
    environment:
      <<: [*topic, *node]
      CUBEFOREST_GROUP: cluster
      CUBEFOREST_SHARDS: "6"
      CUBEFOREST_HTTP_PORT: "7081"
    healthcheck:
      <<: *patience
      test: [CMD, curl, -fsS, "http://127.0.0.1:7081/healthz"]

  serve-1: &cluster-serve
    <<: *cubeforest
    profiles: [cluster]
    command: [serve, --advertise, serve-1]
    ports: ["127.0.0.1:7170:7070", "127.0.0.1:7180:7080"]
    volumes: ["node-1:/var/lib/cubeforest"]
    depends_on: *kafka-and-registry
    environment:
      <<: [*topic, *node]
      CUBEFOREST_GROUP: cluster
      CUBEFOREST_PORT: "7070"
      CUBEFOREST_HTTP_PORT: "7080"
    healthcheck:
      <<: *patience
      test: [CMD, curl, -fsS, "http://127.0.0.1:7080/readyz"]

  ingest-2:
    <<: *cluster-ingest
    volumes: [*cube, "node-2:/var/lib/cubeforest"]

  serve-2:
    <<: *cluster-serve
    command: [serve, --advertise, serve-2]
    ports: ["127.0.0.1:7270:7070", "127.0.0.1:7280:7080"]
    volumes: ["node-2:/var/lib/cubeforest"]

  ingest-3:
    <<: *cluster-ingest
    volumes: [*cube, "node-3:/var/lib/cubeforest"]

  serve-3:
    <<: *cluster-serve
    command: [serve, --advertise, serve-3]
    ports: ["127.0.0.1:7370:7070", "127.0.0.1:7380:7080"]
    volumes: ["node-3:/var/lib/cubeforest"]

volumes:
  kafka:
  store:
  node-1:
  node-2:
  node-3:
