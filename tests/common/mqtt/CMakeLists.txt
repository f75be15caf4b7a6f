treesolve_test(mqtt_test
  USES common/base common/mqtt tests/common)
