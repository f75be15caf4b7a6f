treesolve_test(cli_test
  USES common/base coordinator/cli coordinator/serve coordinator/views tests/common tests/common/io
  LIBRARIES nlohmann_json::nlohmann_json protobuf::libprotobuf treesolve::coordinator
            treesolve_coordinator_proto)
set_tests_properties(cli_test PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/python)
