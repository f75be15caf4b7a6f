treesolve_test(mqtt_outlet_test
  USES coordinator/outlets/mqtt)
