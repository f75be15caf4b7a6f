treesolve_test(recovery_test
  USES common/rounds coordinator/recovery tests/common tests/support)
