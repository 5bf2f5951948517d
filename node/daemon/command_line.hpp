#pragma once

namespace tiernet {

/// The whole of tiernet-node. A program with policies of its own registers them, then calls this.
int node_main(int count, char** arguments);

}  // namespace tiernet
