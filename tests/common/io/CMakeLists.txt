treesolve_test(io_test treesolve_io)
