#include "node/daemon/command_line.hpp"

int main(int count, char** arguments) { return tiernet::node_main(count, arguments); }
