treesolve_test(api_test treesolve::node treesolve::coordinator)
