# Example rules for the metrics of `treesolve serve`. Fit the times to your own sensors.
groups:
  - name: treesolve
    rules:
      # With many results a second, noise alone passes the threshold now and then. serve times each
      # suspect through every result, which `for` could not do from one scrape to the next.
      - alert: TreesolveSuspectPersists
        expr: treesolve_suspect_seconds > 120
        labels: {severity: warning}
        annotations:
          summary: "The reading {{ $labels.row }} at {{ $labels.node }} has looked wrong for two minutes"

      - alert: TreesolveReadingsDisagree
        expr: max_over_time(treesolve_p_value[5m]) < 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The readings keep failing the chi-square test

      - alert: TreesolveReadingsExpired
        expr: treesolve_expired_rows > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Sensors that have fallen silent: {{ $value }}"

      - alert: TreesolveUnknownsUndetermined
        expr: treesolve_undetermined_unknowns > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Unknowns that the readings no longer fix: {{ $value }}"

      - alert: TreesolveNodeLost
        expr: treesolve_lost_node == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The node {{ $labels.node }} is lost"

      # A result comes only when something changes, so this suits readings that keep moving.
      - alert: TreesolveResultOld
        expr: treesolve_result_age_seconds > 600
        labels: {severity: warning}
        annotations:
          summary: There has been no new result for ten minutes

      - alert: TreesolveNoAnswer
        expr: treesolve_result_current == 0 or absent(treesolve_result_current)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The network cannot be solved, or serve is down
