# Written by `pumphouse dashboards`. The login comes from Grafana's environment.
apiVersion: 1
datasources:
  - name: Pumphouse
    uid: pumphouse-influxdb
    type: influxdb
    access: proxy
    url: "http://influxdb:8086"
    user: $PUMPHOUSE_INFLUX_USERNAME
    secureJsonData:
      password: $PUMPHOUSE_INFLUX_PASSWORD
    jsonData:
      version: InfluxQL
      dbName: "pumphouse"
      httpMode: GET
      timeInterval: 2s  # every interval then holds a sample
  - name: Pumphouse curves
    uid: pumphouse-curves
    type: grafana-testdata-datasource
    access: proxy
