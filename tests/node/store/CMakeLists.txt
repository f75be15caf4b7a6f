treesolve_test(store_test
  USES common/base common/model node/store node/store/edit tests/common)
