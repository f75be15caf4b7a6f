// A program that is also a node. It holds two meters' readings, and serves until its input ends.
// Usage: embed_node HOST:PORT

#include <treesolve/node.h>

#include <iostream>
#include <limits>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: embed_node HOST:PORT\n";
    return 2;
  }
  treesolve::api::NodeOptions options;
  options.listen = argv[1];
  options.rows = {
      {{{"flow_a", 1}, {"flow_b", 1}}, 3},   // flow_a + flow_b = 3
      {{{"flow_a", 1}, {"flow_b", -1}}, 1},  // flow_a - flow_b = 1
  };
  try {
    const treesolve::api::Node node(options);
    std::cout << "listening on " << node.address() << std::endl;
    std::cin.ignore(std::numeric_limits<std::streamsize>::max());
  } catch (const treesolve::api::Error& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}
