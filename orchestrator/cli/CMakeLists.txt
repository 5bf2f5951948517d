tiernet_library(cli PUBLIC tiernet::sweep PRIVATE tiernet::sim CLI11::CLI11)
tiernet_program(tiernet main.cpp tiernet::cli)
