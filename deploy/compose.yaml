# The simulated Tega station with all its telemetry: docker compose -f deploy/compose.yaml up --build
# Only the console and Grafana are published, on loopback. Nothing here has a default password.

x-pumphouse: &pumphouse
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  plant:
    <<: *pumphouse
    command:
      - plant
      - --station=/etc/pumphouse/station.toml
      - --host=0.0.0.0
      - --port=5020
    networks: [inside]

  controller:
    <<: *pumphouse
    command:
      - run
      - --station=/etc/pumphouse/station.toml
      - --data=/var/lib/pumphouse
      - --plant=plant:5020
      - --host=0.0.0.0
      - --port=8080
      - --influx-url=http://influxdb:8086
      - --mqtt-url=mqtt://mosquitto:1883
    depends_on: [plant, influxdb, mosquitto]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://localhost:8080/healthz")
      interval: 10s
      timeout: 5s
    networks: [inside, outside]
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["journal:/var/lib/pumphouse"]

  mosquitto:
    image: eclipse-mosquitto:2.0.22
    networks: [inside]
    restart: unless-stopped
    volumes: ["./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro"]

  influxdb:
    image: influxdb:1.11.8
    environment:
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_DATA_QUERY_LOG_ENABLED: "false"
      INFLUXDB_HTTP_LOG_ENABLED: "false"
    networks: [inside]
    restart: unless-stopped
    volumes: ["influxdb:/var/lib/influxdb"]

  grafana:
    image: grafana/grafana:12.3.1
    depends_on: [influxdb]
    environment:
      # No account exists, so there is no admin/admin. Whoever reaches the port may look, and no more.
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/pumphouse/pumphouse-overview.json
    networks: [inside, outside]
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped
    volumes:
      - ./grafana/alerting:/etc/grafana/provisioning/alerting:ro
      - ./grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - grafana:/var/lib/grafana

networks:
  inside:
    internal: true
  outside: {}  # Docker publishes no port from an internal network

volumes:
  grafana: {}
  influxdb: {}
  journal: {}
