groups:
  - name: lastmile
    rules:
      - alert: LastmileDown
        expr: absent(lastmile_pack_info)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No lastmile server reports any language.
      - alert: LastmileOverloaded
        expr: >
          sum(rate(lastmile_calls_total{status="RESOURCE_EXHAUSTED"}[5m]))
          > 0.01 * sum(rate(lastmile_calls_total[5m]))
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: More than 1% of calls are refused. Add replicas.
      - alert: LastmileSlow
        expr: >
          histogram_quantile(0.99, sum by (le) (rate(lastmile_stage_seconds_bucket{stage="queue"}[5m]))) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One formula in a hundred queues for more than 100 ms.
      - alert: LastmileDegraded
        expr: sum(rate(lastmile_degraded_total[5m])) > 0.05 * sum(rate(lastmile_requests_total[5m]))
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: More than 5% of answers lack the models. Look at the model queue and the device.
      - alert: LastmileReloadFailed
        expr: increase(lastmile_reloads_total{result="failed"}[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: A reload failed, and the old packs still serve. The log names the file and line.
