# Kafka, the service, the dashboard and a simulated yard, on one machine:
#   YARDPLAN_TOKEN=<16 characters or more> docker compose --file deploy/compose.yaml up --build
name: yardplan

x-yardplan: &yardplan
  image: yardplan:1.1.0
  # It is built here, by the planner service; an image of that name in a registry would be a stranger's.
  pull_policy: never
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1

  planner:
    <<: *yardplan
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [serve]
    depends_on: [kafka]
    stop_grace_period: 30s
    environment:
      YARDPLAN_BOOTSTRAP_SERVERS: kafka:19092
      YARDPLAN_SOLVERS: 2

  dashboard:
    <<: *yardplan
    command: [dashboard]
    depends_on: [planner]
    ports: ["127.0.0.1:8080:8080"]
    environment:
      YARDPLAN_BOOTSTRAP_SERVERS: kafka:19092
      YARDPLAN_TOKEN: ${YARDPLAN_TOKEN:?set YARDPLAN_TOKEN to the dashboard's password, of 16 characters or more}

  simulator:
    <<: *yardplan
    command: [simulate, --send, --forever, --start, now, --speed, "1", --replace]
    depends_on: [planner]
    healthcheck: {disable: true}
    environment:
      YARDPLAN_BOOTSTRAP_SERVERS: kafka:19092

volumes:
  kafka:
