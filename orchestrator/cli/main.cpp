#include "orchestrator/cli/program.hpp"

int main(int argc, char** argv) { return tiernet::run_program(argc, argv); }
