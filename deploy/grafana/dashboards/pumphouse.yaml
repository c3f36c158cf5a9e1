# Written by `pumphouse dashboards`.
apiVersion: 1
providers:
  - name: pumphouse
    type: file
    folder: Pumphouse
    options:
      path: /etc/grafana/provisioning/dashboards/pumphouse
