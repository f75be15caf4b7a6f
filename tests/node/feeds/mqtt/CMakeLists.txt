treesolve_test(mqtt_feed_test
  USES common/io node/feeds/mqtt tests/common)
