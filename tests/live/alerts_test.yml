# For `promtool test rules`: each alert waits, and then fires.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'treesolve_suspect_seconds{node="north", row="m1"}', values: 10+60x12}
      # Accused at every scrape, but never for long.
      - {series: 'treesolve_suspect_seconds{node="south", row="m2"}', values: 1+0x12}
      - {series: treesolve_p_value, values: 0.5 0.001+0x11}
      - {series: treesolve_expired_rows, values: 2+0x12}
      - {series: treesolve_undetermined_unknowns, values: 3+0x12}
      - {series: 'treesolve_lost_node{node="west"}', values: 1+0x12}
      - {series: treesolve_result_age_seconds, values: 0+60x12}
      - {series: treesolve_result_current, values: 1+0x9 0 0 0}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 1m, exp_samples: []}
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 12m
        exp_samples: [{labels: "{}", value: 7}]
    alert_rule_test:
      - alertname: TreesolveSuspectPersists
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, node: north, row: m1}
            exp_annotations: {summary: The reading m1 at north has looked wrong for two minutes}
