treesolve_test(outlets_test
  USES coordinator/outlets)
